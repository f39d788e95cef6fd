//! Which files some paths bring in: those to report on, and the rest of their projects.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use base::Language;
use rayon::prelude::*;

use super::configuration::Configurations;
use super::project;
use super::walk::{self, Extent, Root};
use crate::terminal;

/// The files that an editor's session brings in.
pub(crate) struct Discovered {
    /// The source files under its roots.
    pub(crate) named: BTreeSet<PathBuf>,
    /// The rest of the projects that those, or its open files, belong to.
    pub(crate) context: BTreeSet<PathBuf>,
    pub(crate) configurations: Configurations,
    /// Why some configurations could not be used.
    pub(crate) errors: Vec<anyhow::Error>,
}

/// A root may be a whole home folder, so its search is bounded.
pub(crate) fn discover<'a>(
    roots: impl Iterator<Item = &'a PathBuf>,
    open_files: &[&PathBuf],
) -> Discovered {
    let mut selection = Selection::default();
    for root in roots {
        if let Err(error) = selection.add_folder(root, Extent::Project) {
            terminal::warning(&format!("cannot read {}: {error}", root.display()));
        }
    }
    let modules = open_files.iter().filter(|path| ide::is_haskell_project_file(path));
    selection.projects.extend(modules.filter_map(|path| project::enclosing(path)));
    selection.add_projects();
    let (configurations, errors) =
        Configurations::of(selection.named.keys().chain(open_files.iter().copied()));
    selection.exclude(&configurations);
    let named = selection.named.into_keys().collect();
    Discovered { named, context: selection.context, configurations, errors }
}

/// All paths are absolute, except those to show.
#[derive(Default)]
pub(super) struct Selection {
    /// Each file to report on, with the path to show for it.
    pub(super) named: BTreeMap<PathBuf, PathBuf>,
    /// Those that an argument names itself, which no configuration excludes.
    singled_out: BTreeSet<PathBuf>,
    pub(super) context: BTreeSet<PathBuf>,
    /// The folders that were searched in full.
    searched: Vec<PathBuf>,
    projects: BTreeSet<Root>,
    pub(super) unreadable_folders: usize,
}

impl Selection {
    pub(super) fn add(&mut self, argument: &Path) -> anyhow::Result<()> {
        if argument.metadata()?.is_dir() {
            return self.add_folder(argument, Extent::Everything);
        }
        if Language::of_path(argument).is_none() {
            bail!("its name does not end in .hs, .lhs, .mil or .warp");
        }
        let path = absolute_file(argument)?;
        if ide::is_haskell_project_file(&path) {
            self.projects.extend(project::enclosing(&path));
        }
        self.singled_out.insert(path.clone());
        self.named.entry(path).or_insert_with(|| argument.to_owned());
        Ok(())
    }

    fn add_folder(&mut self, argument: &Path, extent: Extent) -> anyhow::Result<()> {
        let folder = argument.canonicalize()?;
        let found = walk::files(&Root { folder: folder.clone(), extent });
        found.skipped.iter().for_each(|message| terminal::warning(message));
        found.unreadable.iter().for_each(|message| terminal::error(message));
        self.unreadable_folders += found.unreadable.len();

        let (sources, others): (Vec<_>, Vec<_>) =
            found.files.into_iter().partition(|path| Language::of_path(path).is_some());
        // The modules of one folder belong to one project, so the first speaks for all.
        let mut seen = BTreeSet::new();
        let modules = sources.iter().filter(|path| ide::is_haskell_project_file(path));
        let firsts: Vec<_> = modules.filter(|it| seen.insert(it.parent())).collect();
        self.projects.par_extend(firsts.into_par_iter().filter_map(|it| project::enclosing(it)));
        if !seen.is_empty() {
            self.context.extend(others);
        }
        let prefix = if argument == Path::new(".") { Path::new("") } else { argument };
        for path in sources {
            let shown = prefix.join(path.strip_prefix(&folder)?);
            self.named.entry(path).or_insert(shown);
        }
        self.searched.push(folder);
        Ok(())
    }

    /// An excluded module is still read, since it may touch what the others guard.
    pub(super) fn exclude(&mut self, configurations: &Configurations) {
        let is_excluded = |path: &PathBuf, _: &mut PathBuf| {
            !self.singled_out.contains(path) && configurations.excludes(path)
        };
        let excluded = self.named.extract_if(.., is_excluded).map(|(path, _)| path);
        self.context.extend(excluded.filter(|path| ide::is_haskell_project_file(path)));
    }

    pub(super) fn add_projects(&mut self) {
        for root in &self.projects {
            if !self.searched.iter().any(|folder| root.folder.starts_with(folder)) {
                let found = walk::files(root);
                found.skipped.iter().chain(&found.unreadable).for_each(|it| terminal::warning(it));
                let files = found.files.into_iter();
                self.context.extend(files.filter(|path| ide::is_haskell_project_file(path)));
            }
        }
    }
}

/// Resolves the folder but not the file, so that a link keeps the name that gives its language.
fn absolute_file(path: &Path) -> anyhow::Result<PathBuf> {
    let absolute = std::path::absolute(path)?;
    let (folder, name) = absolute.parent().zip(absolute.file_name()).context("it is no file")?;
    Ok(folder.canonicalize()?.join(name))
}
