//! The files on disk that the roots and the open buffers bring in, found as `check` finds them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::load::{self, Discovered};

#[derive(Default)]
pub(super) struct Disk {
    /// The source files under the roots, which are reported on even while closed.
    reported: BTreeSet<PathBuf>,
    stamps: BTreeMap<PathBuf, Stamp>,
}

type Stamp = Option<(SystemTime, u64)>;

impl Disk {
    /// Gives the files that have come, gone or changed since the last search.
    pub(super) fn search<'a>(
        &mut self,
        roots: impl Iterator<Item = &'a PathBuf>,
        buffers: impl Iterator<Item = &'a PathBuf>,
    ) -> BTreeSet<PathBuf> {
        let Discovered { named, context } = load::discover(roots, buffers);
        let stamps: BTreeMap<_, _> =
            named.iter().chain(&context).map(|path| (path.clone(), stamp(path))).collect();
        let differs = |path: &&PathBuf| {
            stamps.get(*path) != self.stamps.get(*path)
                || named.contains(*path) != self.reported.contains(*path)
        };
        let changed = stamps.keys().chain(self.stamps.keys()).filter(differs).cloned().collect();
        (self.reported, self.stamps) = (named, stamps);
        changed
    }

    pub(super) fn contains(&self, path: &Path) -> bool {
        self.stamps.contains_key(path)
    }

    pub(super) fn reported(&self) -> &BTreeSet<PathBuf> {
        &self.reported
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
