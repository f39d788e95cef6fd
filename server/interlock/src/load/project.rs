//! Finds the project that a Haskell module belongs to.

use std::path::{Path, PathBuf};

use super::decode;
use super::walk::{Extent, Root};

/// How far above a module its package's manifest is looked for.
const MAX_FOLDERS_TO_PACKAGE: usize = 16;
/// How far above a package the file that ties it to others is looked for.
const MAX_FOLDERS_TO_PROJECT: usize = 4;

/// The outermost `cabal.project` or `stack.yaml` nearby, else the nearest package, else the
/// source folder that the module's name implies.
pub(crate) fn enclosing(module: &Path) -> Option<Root> {
    let folder = module.parent()?;
    let package = within_reach(folder).take(MAX_FOLDERS_TO_PACKAGE).find(|it| is_package(it));
    let project = within_reach(package.unwrap_or(folder))
        .take(MAX_FOLDERS_TO_PROJECT + 1)
        .filter(|it| it.join("cabal.project").is_file() || it.join("stack.yaml").is_file())
        .last();
    Some(match project.or(package) {
        Some(folder) => Root { folder: folder.to_owned(), extent: Extent::Project },
        None => Root { folder: source_root(module)?, extent: Extent::Modules },
    })
}

/// A folder and those above it, up to its repository's root. A stray manifest in a folder that
/// everything shares makes no project.
fn within_reach(folder: &Path) -> impl Iterator<Item = &Path> {
    let shared = [std::env::home_dir(), Some(std::env::temp_dir())];
    std::iter::successors(Some(folder), |it| it.parent().filter(|_| !it.join(".git").exists()))
        .take_while(move |it| it.parent().is_some() && !shared.iter().flatten().any(|s| s == it))
}

fn is_package(folder: &Path) -> bool {
    let is_cabal_file = |path: PathBuf| path.extension().is_some_and(|it| it == "cabal");
    folder.join("package.yaml").is_file()
        || folder
            .read_dir()
            .is_ok_and(|entries| entries.flatten().any(|it| is_cabal_file(it.path())))
}

/// `module Shop.Cart` in `lib/Shop/Cart.hs` gives `lib`.
fn source_root(module: &Path) -> Option<PathBuf> {
    let text = decode::read(module).map(|decoded| decoded.text).unwrap_or_default();
    let mut folder = module.parent()?;
    for qualifier in module_name(&text).unwrap_or_default().rsplit('.').skip(1) {
        if !folder.ends_with(qualifier) {
            break;
        }
        folder = folder.parent()?;
    }
    Some(folder.to_owned())
}

/// Read from the text, since the project must be known before anything in it can be parsed.
fn module_name(text: &str) -> Option<&str> {
    text.match_indices("module").find_map(|(at, keyword)| {
        let before = text[..at].trim_end_matches([' ', '\t', '>']);
        let name = text[at + keyword.len()..].trim_start();
        let end = name.find(|it: char| !it.is_alphanumeric() && !"._'".contains(it))?;
        let starts_line = before.is_empty() || before.ends_with('\n');
        (starts_line && name.starts_with(char::is_uppercase)).then(|| &name[..end])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The module is the first of the files, and is called `Shop.Cart`.
    #[track_caller]
    fn check(files: &[&str], folder: &str, extent: Extent) {
        let top = tempfile::tempdir().unwrap();
        for path in files.iter().map(|file| top.path().join(file)) {
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "-- The module Other.Name\nmodule\n  Shop.Cart where").unwrap();
        }
        let expected = Root { folder: top.path().join(folder), extent };
        assert_eq!(enclosing(&top.path().join(files[0])), Some(expected));
    }

    #[test]
    fn the_outermost_project_file_wins() {
        let files = ["a/b/src/Shop/Cart.hs", "a/b/b.cabal", "a/b/stack.yaml", "a/cabal.project"];
        check(&files, "a", Extent::Project);
    }

    #[test]
    fn a_repository_ends_the_search() {
        let files = ["a/b/src/Shop/Cart.hs", "a/b/package.yaml", "a/b/.git", "a/cabal.project"];
        check(&files, "a/b", Extent::Project);
    }

    #[test]
    fn without_a_manifest_the_name_gives_the_root() {
        check(&["lib/Shop/Cart.hs"], "lib", Extent::Modules);
        check(&["lib/other/Cart.hs"], "lib/other", Extent::Modules);
    }
}
