//! Dependencies between the modules run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const LAYERS: [&str; 18] = [
    "sorting",
    "text",
    "error",
    "statistics",
    "json",
    "disk",
    "numerics",
    "web",
    "model",
    "analysis",
    "dynamics",
    "companions",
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
    // A folder whose modules are declared in its parent has no file of its own.
    let text = if file.is_file() { std::fs::read_to_string(file).unwrap() } else { String::new() };
    let code: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let mut all = BTreeMap::from([(name.to_owned(), code.join("\n"))]);
    for entry in std::fs::read_dir(path).into_iter().flatten().map(|entry| entry.unwrap().path()) {
        let stem = entry.file_stem().unwrap().to_str().unwrap();
        let is_code = (entry.is_dir() && stem != "page") || entry.extension().is_some_and(|ending| ending == "rs");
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

fn import_graph(layer: &str) -> BTreeMap<String, BTreeSet<String>> {
    let all = modules(layer);
    all.keys().map(|name| (name.clone(), imports(name, &all))).collect()
}

#[test]
fn the_only_import_circle_among_the_studies_is_that_of_batch() {
    let mut graph = import_graph("study");
    assert!(graph.get_mut("study::commands::files::batch").unwrap().remove("study"), "a batch runs studies");
    assert_no_circle(graph);
}

#[test]
fn dynamics_and_equations_have_no_import_circle() {
    ["dynamics", "companions::equations"].into_iter().map(import_graph).for_each(assert_no_circle);
}

#[test]
fn a_figure_is_described_without_its_layout_or_its_output() {
    for (module, code) in modules("figure::draw::described") {
        assert!(!code.contains("fitted::") && !code.contains("output::"), "{module}");
    }
}

#[test]
fn besides_their_own_commands_only_simulate_uses_the_companions() {
    for (module, code) in ["study", "figure", "explorer"].into_iter().flat_map(modules) {
        let is_theirs = module.contains("companions")
            || ["study::commands::one_web::simulate", "study::keys::equations"].contains(&&module[..]);
        assert!(is_theirs || !code.contains("crate::companions"), "{module}");
    }
}

fn assert_no_circle(mut graph: BTreeMap<String, BTreeSet<String>>) {
    // Modules that import nothing are peeled off, until only circles are left.
    while let Some(leaf) = graph.iter().find(|(_, imports)| imports.is_empty()).map(|(name, _)| name.clone()) {
        graph.remove(&leaf);
        graph.values_mut().for_each(|imports| _ = imports.remove(&leaf));
    }
    assert!(graph.is_empty(), "{graph:#?}");
}
