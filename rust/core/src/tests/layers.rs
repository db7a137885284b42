//! Each folder uses only those under it.

use std::path::Path;

const LAYERS: [&str; 8] =
    ["live", "problem", "variants", "search", "heuristics", "bounds", "yard", "runtime"];

fn sources(folder: &Path) -> Vec<String> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let read = |path: &Path| vec![std::fs::read_to_string(path).unwrap()];
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { read(&path) }).collect()
}

#[test]
fn no_layer_reaches_up() {
    for (depth, layer) in LAYERS.iter().enumerate() {
        let text = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer)).concat();
        assert!(!text.contains("crate::{"), "{layer} hides what it uses");
        for above in &LAYERS[..depth] {
            assert!(!text.contains(&format!("crate::{above}")), "{layer} uses {above}");
        }
    }
}
