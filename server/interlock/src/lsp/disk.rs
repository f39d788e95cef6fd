//! The files on disk that the roots and the open buffers bring in, found as `check` finds them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::outbox::Outbox;
use crate::load::configuration::Configurations;
use crate::load::selection::{self, Discovered};
use crate::load::walk;

/// The files that steer a search, besides those that it finds.
const SETTINGS: &[&str] = &["interlock.toml", ".gitignore", "cabal.project", "stack.yaml"];

#[derive(Default)]
pub(super) struct Disk {
    /// The source files under the roots, which are reported on even while closed.
    reported: BTreeSet<PathBuf>,
    stamps: BTreeMap<PathBuf, Stamp>,
    pub(super) configurations: Arc<Configurations>,
    /// Those that the user has been told of.
    errors: Vec<String>,
}

type Stamp = Option<(SystemTime, u64)>;

impl Disk {
    /// Gives the files whose text or configuration may differ from that at the last search.
    pub(super) fn search<'a>(
        &mut self,
        roots: impl Iterator<Item = &'a PathBuf>,
        buffers: &[&PathBuf],
        outbox: &Outbox,
    ) -> BTreeSet<PathBuf> {
        let Discovered { named, context, configurations, errors } =
            selection::discover(roots, buffers);
        let errors = Vec::from_iter(errors.iter().map(|error| format!("{error:#}")));
        errors.iter().filter(|it| !self.errors.contains(it)).for_each(|it| outbox.warn(it.clone()));

        let stamps: BTreeMap<_, _> =
            named.iter().chain(&context).map(|path| (path.clone(), stamp(path))).collect();
        let is_reconfigured = configurations != *self.configurations;
        let differs = |path: &&PathBuf| {
            is_reconfigured
                || stamps.get(*path) != self.stamps.get(*path)
                || named.contains(*path) != self.reported.contains(*path)
        };
        let on_disk = stamps.keys().chain(self.stamps.keys()).filter(differs);
        let closed = on_disk.filter(|path| !buffers.contains(path));
        let open = buffers.iter().copied().filter(|_| is_reconfigured);
        let changed = closed.chain(open).cloned().collect();
        *self = Disk { reported: named, stamps, configurations: Arc::new(configurations), errors };
        changed
    }

    pub(super) fn contains(&self, path: &Path) -> bool {
        self.stamps.contains_key(path)
    }

    /// Whether a file or folder that has come, gone or changed can alter what a search finds.
    /// Most events are about what a build writes.
    pub(super) fn may_matter(&self, path: &Path) -> bool {
        let next_known = self.stamps.range(path.to_owned()..).next();
        let is_read = walk::is_wanted(path) || SETTINGS.iter().any(|name| path.ends_with(name));
        next_known.is_some_and(|(known, _)| known.starts_with(path))
            || is_read
            || (path.is_dir()
                && !path
                    .ancestors()
                    .any(|folder| folder.ends_with(".git") || walk::is_built(folder)))
    }

    pub(super) fn reported(&self) -> &BTreeSet<PathBuf> {
        &self.reported
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
