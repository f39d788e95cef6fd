//! The one writer: it owns the database and the set of known files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base::{Language, SourceFile};
use salsa::Setter;

use crate::Analysis;
use crate::database::{EventLog, RootDatabase};

pub(crate) type Files = BTreeMap<PathBuf, SourceFile>;

/// Every change cancels the snapshots and waits until they are dropped, so the thread that makes
/// a change must hold none.
pub struct Host {
    db: RootDatabase,
    files: Arc<Files>,
    /// Salsa never frees an input, so a file that comes back gets its old one.
    removed: Files,
}

impl Default for Host {
    fn default() -> Host {
        Host::on(RootDatabase::default())
    }
}

impl Host {
    pub fn with_event_log() -> (Host, EventLog) {
        let log = EventLog::default();
        (Host::on(RootDatabase::logging_to(log.clone())), log)
    }

    fn on(db: RootDatabase) -> Host {
        Host { db, files: Arc::default(), removed: Files::new() }
    }

    pub fn snapshot(&self) -> Analysis {
        Analysis { db: self.db.clone(), files: Arc::clone(&self.files) }
    }

    /// Adds a file or replaces its text. The path is absolute, with no `.` or `..` in it.
    pub fn set_file(&mut self, path: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> SourceFile {
        self.set_files([(path.into(), text.into())])[0]
    }

    /// As [`Host::set_file`] for each, at the cost of one change to the set of files.
    pub fn set_files(
        &mut self,
        files: impl IntoIterator<Item = (PathBuf, Arc<str>)>,
    ) -> Vec<SourceFile> {
        files.into_iter().map(|(path, text)| self.store(path, text)).collect()
    }

    pub fn remove_file(&mut self, path: &Path) {
        if let Some((path, file)) = Arc::make_mut(&mut self.files).remove_entry(path) {
            file.set_text(&mut self.db).to(Arc::from(""));
            self.removed.insert(path, file);
        }
    }

    fn store(&mut self, path: PathBuf, text: Arc<str>) -> SourceFile {
        let file = match self.files.get(&path) {
            Some(&file) => file,
            None => {
                let file = self.removed.remove(&path);
                let file =
                    file.unwrap_or_else(|| SourceFile::new(&self.db, path.clone(), text.clone()));
                Arc::make_mut(&mut self.files).insert(path, file);
                file
            }
        };
        let current = file.text(&self.db);
        if !Arc::ptr_eq(current, &text) && *current != text {
            file.set_text(&mut self.db).to(text);
        }
        file
    }
}

/// Whether the Haskell checks read this file: a module, a package's manifest or a CPP header.
pub fn is_haskell_project_file(path: &Path) -> bool {
    matches!(Language::of_path(path), Some(Language::Haskell | Language::LiterateHaskell))
        || path.extension().is_some_and(|extension| extension == "cabal" || extension == "h")
        || path.file_name().is_some_and(|name| name == "package.yaml")
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use base::TextSize;

    use super::*;

    #[test]
    fn only_a_change_of_text_repeats_a_query() {
        let (mut host, log) = Host::with_event_log();
        let mut runs_after = |text: &str| {
            let file = host.set_file("/a.mil", text);
            host.snapshot().line_index(file).unwrap();
            log.take().iter().filter(|query| query.starts_with("lines(")).count()
        };
        assert_eq!([runs_after("a"), runs_after("a"), runs_after("b")], [1, 0, 1]);
    }

    #[test]
    fn a_removed_file_is_unknown_until_it_comes_back() {
        let mut host = Host::default();
        let file = host.set_file("/a.mil", "old");
        host.remove_file(Path::new("/a.mil"));
        assert_eq!(host.snapshot().file(Path::new("/a.mil")), None);
        assert_eq!(host.set_file("/a.mil", "new"), file);
        assert_eq!(&**host.snapshot().text(file), "new");
    }

    #[test]
    fn an_edit_cancels_a_reader() {
        let mut host = Host::default();
        let file = host.set_file("/a.mil", "old");
        let snapshot = host.snapshot();
        let (started, has_started) = mpsc::channel();
        let reader = std::thread::spawn(move || {
            started.send(()).unwrap();
            std::iter::repeat_with(|| snapshot.position(file, TextSize::new(0)))
                .find_map(Result::err)
        });
        has_started.recv().unwrap();
        host.set_file("/a.mil", "new");
        assert!(matches!(reader.join().unwrap(), Some(salsa::Cancelled::PendingWrite)));
    }
}
