//! Searches a folder for the files that the checks read.

use std::path::{Path, PathBuf};

use base::Language;
use ignore::{DirEntry, WalkBuilder};

/// Hidden folders, such as `.stack-work`, are skipped as well.
const BUILD_FOLDERS: &[&str] = &["dist", "dist-newstyle", "node_modules"];

/// How many files and folders a search that nobody named may look at.
const MAX_PROJECT_ENTRIES: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Root {
    /// Absolute, with its links resolved.
    pub(crate) folder: PathBuf,
    pub(crate) extent: Extent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    /// A folder that the user named.
    Everything,
    /// A folder with a manifest.
    Project,
    /// A folder of loose modules, below which only a capitalised folder can hold more of them.
    Modules,
}

#[derive(Debug, Default)]
pub(crate) struct Found {
    pub(crate) files: Vec<PathBuf>,
    /// A message for each thing that was left out on purpose and might be missed.
    pub(crate) skipped: Vec<String>,
    /// A message for each folder that could not be read.
    pub(crate) unreadable: Vec<String>,
}

/// Links to folders are not followed, so a loop of them does no harm.
pub(crate) fn files(root: &Root) -> Found {
    let extent = root.extent;
    let walk = WalkBuilder::new(&root.folder)
        .git_global(false)
        // In a repository, this also keeps out the rules of the folders above it.
        .require_git(root.folder.ancestors().any(|folder| folder.join(".git").exists()))
        .sort_by_file_name(Ord::cmp)
        .filter_entry(move |entry| !is_folder(entry) || enters(entry, extent))
        .build();

    let mut found = Found::default();
    for (count, entry) in walk.enumerate() {
        if count == MAX_PROJECT_ENTRIES && extent != Extent::Everything {
            found.skipped.push(format!(
                "stopped looking for the rest of the project after {count} entries of {}",
                root.folder.display()
            ));
            break;
        }
        match entry {
            Ok(entry) if is_folder(&entry) || !is_wanted(entry.path()) => {}
            Ok(entry) => match check_link(&entry, &root.folder) {
                Ok(()) => found.files.push(entry.into_path()),
                Err(why) => {
                    found.skipped.push(format!("skipped {}: {why}", entry.path().display()))
                }
            },
            Err(error) if error.is_io() => found.unreadable.push(format!("cannot read {error}")),
            Err(error) => found.skipped.push(error.to_string()),
        }
    }
    found
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

pub(crate) fn is_wanted(path: &Path) -> bool {
    Language::of_path(path).is_some() || ide::is_haskell_project_file(path)
}

pub(crate) fn is_built(folder: &Path) -> bool {
    BUILD_FOLDERS.iter().any(|name| folder.ends_with(name)) || folder.join("CACHEDIR.TAG").exists()
}

fn enters(folder: &DirEntry, extent: Extent) -> bool {
    let name = folder.file_name().to_string_lossy();
    !is_built(folder.path()) && (extent != Extent::Modules || name.starts_with(char::is_uppercase))
}

/// A search reads nothing outside its folder.
fn check_link(entry: &DirEntry, folder: &Path) -> anyhow::Result<()> {
    if entry.path_is_symlink() {
        let target = entry.path().canonicalize()?;
        anyhow::ensure!(target.starts_with(folder), "it links to a file outside the folder");
    }
    Ok(())
}
