//! From the paths on a command line to files in the database.

pub(crate) mod configuration;
pub(crate) mod decode;
pub(crate) mod project;
pub(crate) mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use base::{Language, SourceFile};
use ide::{Analysis, Host};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::configuration::Configurations;
use self::walk::{Extent, Root};
use crate::commands::Status;
use crate::terminal;

/// The files that were named, and the rest of the Haskell projects that they belong to.
pub(crate) struct Workspace {
    host: Host,
    named: Vec<SourceFile>,
    shown_paths: FxHashMap<SourceFile, String>,
    configurations: Configurations,
    status: Status,
}

impl Workspace {
    /// Says on standard error what it cannot read, and goes on with the rest.
    pub(crate) fn load(arguments: &[PathBuf]) -> anyhow::Result<Workspace> {
        let mut selection = Selection::default();
        for argument in arguments {
            selection
                .add(argument)
                .with_context(|| format!("cannot check {}", argument.display()))?;
        }
        selection.add_projects();
        let (configurations, errors) = Configurations::of(selection.named.keys());
        errors.into_iter().try_for_each(Err)?;
        selection.exclude(&configurations);
        let workspace = selection.read(configurations);
        if workspace.named.is_empty() {
            bail!("no .hs, .lhs, .mil or .warp file to check");
        }
        Ok(workspace)
    }

    /// For a command that works on one file of one language.
    pub(crate) fn load_one(
        path: &Path,
        language: Language,
    ) -> anyhow::Result<(Workspace, SourceFile)> {
        if Language::of_path(path) != Some(language) || path.is_dir() {
            bail!("{} is not a file of the language that this command reads", path.display());
        }
        let workspace = Workspace::load(&[path.to_owned()])?;
        let file = workspace.named[0];
        Ok((workspace, file))
    }

    /// No snapshot may be alive.
    pub(crate) fn keep_few_bodies(&mut self) {
        self.host.keep_few_bodies();
    }

    /// No snapshot may be alive.
    pub(crate) fn release_trees(&mut self) {
        self.host.release_trees();
    }

    pub(crate) fn snapshot(&self) -> Analysis {
        self.host.snapshot()
    }

    /// The source files that the arguments name, in the order of their shown paths.
    pub(crate) fn named(&self) -> &[SourceFile] {
        &self.named
    }

    /// The path as it was reached from its argument.
    pub(crate) fn shown_path(&self, file: SourceFile) -> String {
        let known = self.shown_paths.get(&file).cloned();
        known.unwrap_or_else(|| self.snapshot().path(file).display().to_string())
    }

    pub(crate) fn configurations(&self) -> &Configurations {
        &self.configurations
    }

    /// `Failed` if something that was named could not be read.
    pub(crate) fn status(&self) -> Status {
        self.status
    }
}

pub(crate) fn new_host() -> Host {
    let mut host = Host::default();
    host.set_solver(crate::solver::in_workers());
    host
}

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
struct Selection {
    /// Each file to report on, with the path to show for it.
    named: BTreeMap<PathBuf, PathBuf>,
    /// Those that an argument names itself, which no configuration excludes.
    singled_out: BTreeSet<PathBuf>,
    context: BTreeSet<PathBuf>,
    /// The folders that were searched in full.
    searched: Vec<PathBuf>,
    projects: BTreeSet<Root>,
    unreadable_folders: usize,
}

impl Selection {
    fn add(&mut self, argument: &Path) -> anyhow::Result<()> {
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
        for module in sources.iter().filter(|path| ide::is_haskell_project_file(path)) {
            if seen.insert(module.parent()) {
                self.projects.extend(project::enclosing(module));
            }
        }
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
    fn exclude(&mut self, configurations: &Configurations) {
        let is_excluded = |path: &PathBuf, _: &mut PathBuf| {
            !self.singled_out.contains(path) && configurations.excludes(path)
        };
        let excluded = self.named.extract_if(.., is_excluded).map(|(path, _)| path);
        self.context.extend(excluded.filter(|path| ide::is_haskell_project_file(path)));
    }

    fn add_projects(&mut self) {
        for root in &self.projects {
            if !self.searched.iter().any(|folder| root.folder.starts_with(folder)) {
                let found = walk::files(root);
                found.skipped.iter().chain(&found.unreadable).for_each(|it| terminal::warning(it));
                let files = found.files.into_iter();
                self.context.extend(files.filter(|path| ide::is_haskell_project_file(path)));
            }
        }
    }

    fn read(self, configurations: Configurations) -> Workspace {
        let paths: BTreeSet<_> = self.named.keys().chain(&self.context).collect();
        let texts: Vec<_> = paths.into_par_iter().map(|path| (path, decode::read(path))).collect();
        let here = Path::new(".").canonicalize().unwrap_or_default();
        let show = |path: &Path| {
            let named = self.named.get(path).map(PathBuf::as_path);
            named.or(path.strip_prefix(&here).ok()).unwrap_or(path).display().to_string()
        };

        let mut status = if self.unreadable_folders > 0 { Status::Failed } else { Status::Clean };
        let mut readable: Vec<(PathBuf, Arc<str>)> = Vec::new();
        for (path, text) in texts {
            match text {
                Ok(decoded) => readable.push((path.clone(), decoded.text.into())),
                Err(error) if self.named.contains_key(path) => {
                    terminal::error(&format!("cannot read {}: {error}", show(path)));
                    status = Status::Failed;
                }
                Err(error) => terminal::warning(&format!("cannot read {}: {error}", show(path))),
            }
        }

        for (path, text) in &readable {
            if let Some(fault) = ide::manifest_fault(path, text) {
                terminal::warning(&format!("cannot use {}: {fault}", show(path)));
            }
        }

        let mut host = new_host();
        host.set_budget(configurations.budget());
        let files = host.set_files_at_rest(readable.iter().cloned());
        let loaded = || files.iter().copied().zip(readable.iter().map(|(path, _)| path));
        let shown_paths: FxHashMap<_, _> =
            loaded().map(|(file, path)| (file, show(path))).collect();
        let mut named: Vec<_> = loaded()
            .filter_map(|(file, path)| self.named.contains_key(path).then_some(file))
            .collect();
        named.sort_by_key(|file| &shown_paths[file]);
        Workspace { host, named, shown_paths, configurations, status }
    }
}

/// Resolves the folder but not the file, so that a link keeps the name that gives its language.
fn absolute_file(path: &Path) -> anyhow::Result<PathBuf> {
    let absolute = std::path::absolute(path)?;
    let (folder, name) = absolute.parent().zip(absolute.file_name()).context("it is no file")?;
    Ok(folder.canonicalize()?.join(name))
}
