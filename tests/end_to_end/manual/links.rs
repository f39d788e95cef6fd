//! Links within the repository lead somewhere.

use std::path::Path;

use super::page::Page;
use crate::sandbox::repository;

/// As GitHub makes it.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&it| it.is_alphanumeric() || " -_".contains(it));
    String::from_iter(kept).to_lowercase().replace(' ', "-")
}

fn leads_somewhere(from: &Path, link: &str) -> bool {
    let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { from.to_owned() } else { from.with_file_name(file) };
    repository().join(&target).exists()
        && (fragment.is_empty()
            || Page::read(target).headings.iter().any(|heading| anchor(heading) == fragment))
}

#[test]
fn each_relative_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in Page::all() {
        let relative = page.links.iter().filter(|link| !link.contains("://"));
        let dead = relative.filter(|link| !leads_somewhere(&page.path, link));
        broken.extend(dead.map(|link| format!("{}: {link}", page.path.display())));
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_links_to_every_page() {
    let readme = Page::read("README.md");
    for page in Page::all().iter().filter(|page| page.path != readme.path) {
        assert!(readme.links.iter().any(|link| page.path == *link), "{:?}", page.path);
    }
}
