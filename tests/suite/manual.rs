//! The manual reads the same in the source tree and in rustdoc.

use std::fs;
use std::path::Path;

const PAGES: &str = include_str!("../../src/manual/mod.rs");
const LINKS: &str = include_str!("../../src/manual/links.md");

#[test]
fn every_page_is_in_rustdoc_and_its_links_work_in_both_places() -> std::io::Result<()> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let mut links = 0;
    for entry in fs::read_dir(&docs)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if !name.ends_with(".md") {
            continue;
        }
        assert!(PAGES.contains(&format!("\"{name}\"")), "{name} is left out");
        let text = fs::read_to_string(docs.join(&name))?;
        for inline in text.split("](").skip(1) {
            let works = ["http", "#", "images/"]
                .iter()
                .any(|start| inline.starts_with(start));
            assert!(works, "{name}: write `[text][page.md]`, not ({inline:.30}");
        }
        let defined = text
            .lines()
            .filter_map(|line| line.strip_prefix('[')?.split_once("]: "));
        for (label, target) in defined.filter(|(_, target)| !target.starts_with("http")) {
            let file = target.split('#').next().unwrap_or(target);
            assert!(docs.join(file).exists(), "{name}: there is no {file}");
            assert!(
                LINKS.contains(&format!("[{label}]: ")),
                "links.md lacks {label}"
            );
            links += 1;
        }
    }
    assert!(links > 0);
    Ok(())
}
