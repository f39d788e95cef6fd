//! From the paths on a command line to files in the database.

pub(crate) mod configuration;
pub(crate) mod decode;
mod project;
pub(crate) mod selection;
pub(crate) mod walk;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use base::{Language, SourceFile};
use ide::{Analysis, Host};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::configuration::Configurations;
use self::selection::Selection;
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
        let workspace = Workspace::read(selection, configurations);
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

    fn read(selection: Selection, configurations: Configurations) -> Workspace {
        let paths: BTreeSet<_> = selection.named.keys().chain(&selection.context).collect();
        let texts: Vec<_> = paths.into_par_iter().map(|path| (path, decode::read(path))).collect();
        let here = Path::new(".").canonicalize().unwrap_or_default();
        let show = |path: &Path| {
            let named = selection.named.get(path).map(PathBuf::as_path);
            named.or(path.strip_prefix(&here).ok()).unwrap_or(path).display().to_string()
        };

        let mut status =
            if selection.unreadable_folders > 0 { Status::Failed } else { Status::Clean };
        let mut readable: Vec<(PathBuf, Arc<str>)> = Vec::new();
        for (path, text) in texts {
            match text {
                Ok(decoded) => readable.push((path.clone(), decoded.text.into())),
                Err(error) if selection.named.contains_key(path) => {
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
            .filter_map(|(file, path)| selection.named.contains_key(path).then_some(file))
            .collect();
        named.sort_by_key(|file| &shown_paths[file]);
        Workspace { host, named, shown_paths, configurations, status }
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
