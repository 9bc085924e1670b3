//! Dependencies between the modules run one way.

use std::path::Path;

const LAYERS: [&str; 13] = [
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
    "explorer",
    "cli",
];

fn sources(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path.with_extension("rs")).unwrap_or_default(),
    }
}

#[test]
fn no_module_uses_one_below_it() {
    for (place, layer) in LAYERS.iter().enumerate() {
        let code = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer));
        assert!(!code.is_empty(), "{layer}");
        for below in &LAYERS[place + 1..] {
            assert!(!code.contains(&format!("crate::{below}")), "{layer} uses {below}");
        }
    }
}
