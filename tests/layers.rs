//! Dependencies between the modules run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const LAYERS: [&str; 15] = [
    "sorting",
    "text",
    "error",
    "statistics",
    "numerics",
    "web",
    "model",
    "analysis",
    "dynamics",
    "formats",
    "figure",
    "study",
    "embed",
    "explorer",
    "cli",
];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The code of a module and of all inside it, without comments, by paths such as `study::keys::pair`.
fn modules(name: &str) -> BTreeMap<String, String> {
    let path = source_folder().join(name.replace("::", "/"));
    let file = if path.is_dir() { path.join("mod.rs") } else { path.with_extension("rs") };
    let text = std::fs::read_to_string(file).unwrap();
    let code: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let mut all = BTreeMap::from([(name.to_owned(), code.join("\n"))]);
    for entry in std::fs::read_dir(path).into_iter().flatten().map(|entry| entry.unwrap().path()) {
        let stem = entry.file_stem().unwrap().to_str().unwrap();
        let is_code = entry.join("mod.rs").is_file() || entry.extension().is_some_and(|ending| ending == "rs");
        if stem != "mod" && is_code {
            all.extend(modules(&format!("{name}::{stem}")));
        }
    }
    all
}

#[test]
fn no_module_uses_one_below_it() {
    for (place, layer) in LAYERS.iter().enumerate() {
        for (module, code) in modules(layer) {
            for below in &LAYERS[place + 1..] {
                assert!(!code.contains(&format!("crate::{below}")), "{module} uses {below}");
            }
        }
    }
}

/// The modules, of those given, whose items this one names.
fn imports(module: &str, all: &BTreeMap<String, String>) -> BTreeSet<String> {
    let code = all[module].split("#[cfg(test)]").next().unwrap().replace("pub(in crate::study)", "");
    let parent = module.rsplit_once("::").map_or("", |(parent, _)| parent);
    let words = code.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
    let absolute = words.filter_map(|path| match path.split_once("::")? {
        ("crate", rest) => Some(rest.to_owned()),
        ("super", rest) => Some(format!("{parent}::{rest}")),
        _ => Some(format!("{module}::{path}")),
    });
    let owner = |path: String| all.keys().rfind(|known| path.starts_with(&format!("{known}::"))).cloned();
    absolute.filter_map(owner).filter(|other| other != module).collect()
}

#[test]
fn the_only_import_circle_among_the_studies_is_that_of_batch() {
    let all = modules("study");
    let mut graph: BTreeMap<&String, BTreeSet<String>> = all.keys().map(|name| (name, imports(name, &all))).collect();
    let batch = graph.get_mut(&"study::commands::batch".to_owned()).unwrap();
    assert!(batch.remove("study"), "a batch runs studies");
    // Modules that import nothing are peeled off, until only circles are left.
    while let Some(leaf) = graph.iter().find(|(_, imports)| imports.is_empty()).map(|(&name, _)| name) {
        graph.remove(leaf);
        graph.values_mut().for_each(|imports| _ = imports.remove(leaf));
    }
    assert!(graph.is_empty(), "{graph:#?}");
}
