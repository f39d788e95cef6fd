//! The one writer: it owns the database and the set of known files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base::{Language, SourceFile};
use contracts::{Budget, SharedSolver, Solver, Verifier};
use haskell::Project;
use salsa::{Database, Durability, Setter};

use crate::Analysis;
use crate::database::{EventLog, RootDatabase};

pub(crate) type Files = BTreeMap<PathBuf, SourceFile>;

/// Every change cancels the snapshots and waits until they are dropped, so the thread that makes
/// a change must hold none.
pub struct Host {
    db: RootDatabase,
    files: Arc<Files>,
    project: Project,
    verifier: Verifier,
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
        let project = Project::with_files(&db, Vec::new());
        let verifier = Verifier::builder(project, SharedSolver::default(), Budget::default());
        let verifier = verifier.durability(Durability::MEDIUM).new(&db);
        Host { db, project, verifier, files: Arc::default(), removed: Files::new() }
    }

    /// By default Z3 runs in the threads of the readers, where it cannot be stopped.
    pub fn set_solver(&mut self, solver: Solver) {
        self.verifier.set_solver(&mut self.db).to(SharedSolver(Arc::new(solver)));
    }

    pub fn set_budget(&mut self, budget: Budget) {
        if self.verifier.budget(&self.db) != budget {
            self.verifier.set_budget(&mut self.db).to(budget);
        }
    }

    /// How often the solver has crashed or hung.
    pub fn solver_failures(&self) -> usize {
        self.verifier.solver(&self.db).0.failures()
    }

    /// Forgets the verdicts of the proofs in which it did, and no others.
    pub fn retry_failed_proofs(&mut self) {
        let retries = self.verifier.retries(&self.db);
        self.verifier.set_retries(&mut self.db).to(retries + 1);
    }

    pub fn snapshot(&self) -> Analysis {
        Analysis {
            db: self.db.clone(),
            files: Arc::clone(&self.files),
            project: self.project,
            verifier: self.verifier,
        }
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
        self.store_all(files, Durability::LOW)
    }

    /// The same for files that nobody is typing in. What rests only on such files is not looked at
    /// after an edit elsewhere; in return, the first edit of one repeats all that rests on it.
    pub fn set_files_at_rest(
        &mut self,
        files: impl IntoIterator<Item = (PathBuf, Arc<str>)>,
    ) -> Vec<SourceFile> {
        self.store_all(files, Durability::MEDIUM)
    }

    /// From now on, lowered bodies are freed as the trees are. It suits a single pass over many
    /// files, but not an editor, where each edit would lower them again.
    pub fn keep_few_bodies(&mut self) {
        haskell::keep_few_bodies(&mut self.db);
    }

    /// Frees the syntax trees that were not used lately, as an edit would.
    pub fn release_trees(&mut self) {
        self.db.trigger_eviction();
    }

    fn store_all(
        &mut self,
        files: impl IntoIterator<Item = (PathBuf, Arc<str>)>,
        durability: Durability,
    ) -> Vec<SourceFile> {
        let known = self.files.len();
        let stored =
            files.into_iter().map(|(path, text)| self.store(path, text, durability)).collect();
        if self.files.len() != known {
            self.update_project();
        }
        stored
    }

    pub fn remove_file(&mut self, path: &Path) {
        if let Some((path, file)) = Arc::make_mut(&mut self.files).remove_entry(path) {
            file.set_text(&mut self.db).to(Arc::from(""));
            self.removed.insert(path, file);
            self.update_project();
        }
    }

    fn update_project(&mut self) {
        let members = self.files.iter().filter(|(path, _)| is_haskell_project_file(path));
        let members: Vec<_> = members.map(|(_, &file)| file).collect();
        if *self.project.files(&self.db) != members {
            self.project.set_files(&mut self.db).to(members);
        }
    }

    fn store(&mut self, path: PathBuf, text: Arc<str>, durability: Durability) -> SourceFile {
        let file = match self.files.get(&path) {
            Some(&file) => file,
            None => {
                let file = self.removed.remove(&path);
                let file = file.unwrap_or_else(|| {
                    let new = SourceFile::builder(path.clone(), text.clone());
                    new.path_durability(Durability::NEVER_CHANGE)
                        .text_durability(durability)
                        .new(&self.db)
                });
                Arc::make_mut(&mut self.files).insert(path, file);
                file
            }
        };
        let current = file.text(&self.db);
        if !Arc::ptr_eq(current, &text) && *current != text {
            file.set_text(&mut self.db).with_durability(durability).to(text);
        }
        file
    }
}

/// Whether the Haskell checks read this file: a module, a package's manifest or a CPP header.
pub fn is_haskell_project_file(path: &Path) -> bool {
    Language::of_path(path).is_some_and(Language::is_haskell)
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
    fn the_haskell_project_follows_the_files() {
        let mut host = Host::default();
        let [manifest, _, module] =
            ["/a.cabal", "/b.mil", "/src/C.hs"].map(|it| host.set_file(it, ""));
        assert_eq!(*host.project.files(&host.db), [manifest, module]);
        host.remove_file(Path::new("/a.cabal"));
        assert_eq!(*host.project.files(&host.db), [module]);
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
