//! What a reader can ask of one revision of the files.

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use base::{Findings, Hover, Language, SourceFile, TextSize};
use contracts::Proof;
use haskell::{Program, Project};
use line_index::LineIndex;
use lock_order::Diagram;
use salsa::{CancellationToken, Cancelled, Database};

use crate::database::RootDatabase;
use crate::host::Files;
use crate::{Position, Stage, findings, position};

pub type Cancellable<T> = Result<T, Cancelled>;

/// A snapshot for one thread; clone it for another. The next edit waits until it is dropped.
#[derive(Clone)]
pub struct Analysis {
    pub(crate) db: RootDatabase,
    pub(crate) files: Arc<Files>,
    pub(crate) project: Project,
    pub(crate) verifier: contracts::Verifier,
}

impl Analysis {
    /// Every known file, in the order of their paths.
    pub fn files(&self) -> impl Iterator<Item = SourceFile> {
        self.files.values().copied()
    }

    /// Every known file that the Haskell checks read.
    pub fn haskell_project(&self) -> Project {
        self.project
    }

    pub fn file(&self, path: &Path) -> Option<SourceFile> {
        self.files.get(path).copied()
    }

    pub fn path(&self, file: SourceFile) -> &Path {
        file.path(&self.db)
    }

    pub fn text(&self, file: SourceFile) -> &Arc<str> {
        file.text(&self.db)
    }

    pub fn language(&self, file: SourceFile) -> Option<Language> {
        Language::of_path(self.path(file))
    }

    pub fn line_index(&self, file: SourceFile) -> Cancellable<&LineIndex> {
        self.with_db(|db| position::lines(db, file))
    }

    pub fn position(&self, file: SourceFile, offset: TextSize) -> Cancellable<Position> {
        self.with_db(|db| Position::of(db, file, offset))
    }

    /// What stands in `file`, by position, without the diagnostics that its comments silence.
    pub fn findings(&self, file: SourceFile, stage: Stage) -> Cancellable<Findings> {
        self.with_db(|_| findings::of_file(self, file, stage))
    }

    /// Reads one file and its annotations. The first check to ask about the whole project would
    /// otherwise do that for all in turn, and keep every tree.
    pub fn prepare(&self, file: SourceFile) -> Cancellable<()> {
        self.with_haskell(file, |program| {
            program.diagnostics(file);
            program.missing_includes(file);
            program.may_have_annotations(file);
            races::prepare(program, file);
        })
    }

    /// The part of one file's race checks that waits for none of its importers.
    pub fn race_tasks(&self, file: SourceFile) -> Cancellable<Vec<races::Task>> {
        self.with_haskell(file, |program| races::tasks(program, file))
    }

    pub fn run_race_task(&self, task: races::Task) -> Cancellable<()> {
        self.with_db(|_| task.run(self.program()))
    }

    /// The proofs that the full stage of `file` waits for, led by the one nearest to `edit`.
    pub fn proofs(&self, file: SourceFile, edit: TextSize) -> Cancellable<Vec<Proof>> {
        self.with_haskell(file, |it| contracts::proofs_from(it.db, self.verifier, file, edit))
    }

    /// Those of the functions in `file` itself.
    pub fn own_proofs(&self, file: SourceFile) -> Cancellable<Vec<Proof>> {
        self.with_haskell(file, |it| contracts::own_proofs(it.db, self.verifier, file))
    }

    pub fn prove(&self, proof: Proof) -> Cancellable<()> {
        self.with_db(|db| proof.run(db, self.verifier))
    }

    /// The quick findings, and what the proofs that have `ended` show and the `open` cannot change.
    pub fn findings_so_far(
        &self,
        file: SourceFile,
        ended: &[Proof],
        open: &[Proof],
    ) -> Cancellable<Findings> {
        self.with_db(|_| findings::so_far(self, file, ended, open))
    }

    pub fn hover(&self, file: SourceFile, offset: TextSize) -> Cancellable<Option<Hover>> {
        self.by_language(
            file,
            |db, file| mil::hover(db, file, offset),
            |db, file| warp::hover(db, file, offset),
            |program, file| contracts::hover(program.db, self.verifier, file, offset),
        )
    }

    /// The transactions and contracts of a Haskell file, as pure functions.
    pub fn transformed(&self, file: SourceFile) -> Cancellable<Vec<contracts::Transformed>> {
        self.with_haskell(file, |it| contracts::transform(it.db, self.verifier, file))
    }

    /// The orders in which the code of `file` takes its locks.
    pub fn lock_diagrams(&self, file: SourceFile) -> Cancellable<Vec<Diagram>> {
        self.by_language(file, mil::diagrams, |_, _| Vec::new(), races::diagrams)
    }

    /// Cancels the work of this snapshot alone, from any thread.
    pub fn cancellation_token(&self) -> CancellationToken {
        self.db.cancellation_token()
    }

    /// Runs the query for the language of `file`. A manifest or a header has the empty answer.
    pub(crate) fn by_language<T: Default>(
        &self,
        file: SourceFile,
        mil: impl FnOnce(&dyn Database, SourceFile) -> T,
        warp: impl FnOnce(&dyn Database, SourceFile) -> T,
        haskell: impl FnOnce(Program<'_>, SourceFile) -> T,
    ) -> Cancellable<T> {
        self.with_db(|db| match self.language(file) {
            Some(Language::Mil) => mil(db, file),
            Some(Language::Warp) => warp(db, file),
            Some(Language::Haskell | Language::LiterateHaskell) => haskell(self.program(), file),
            None => T::default(),
        })
    }

    /// The same for a query that only Haskell has.
    pub(crate) fn with_haskell<T: Default>(
        &self,
        file: SourceFile,
        query: impl FnOnce(Program<'_>) -> T,
    ) -> Cancellable<T> {
        self.by_language(file, |_, _| T::default(), |_, _| T::default(), |it, _| query(it))
    }

    pub(crate) fn program(&self) -> Program<'_> {
        Program { db: &self.db, project: self.project }
    }

    /// Runs any query. Salsa cancels by unwinding, which becomes an error here.
    pub fn with_db<'db, T>(
        &'db self,
        query: impl FnOnce(&'db dyn Database) -> T,
    ) -> Cancellable<T> {
        Cancelled::catch(AssertUnwindSafe(|| query(&self.db))).or_else(|cause| {
            // A reader that an edit interrupts looks, to another that waits on it, like a panic.
            Cancelled::catch(AssertUnwindSafe(|| self.db.unwind_if_revision_cancelled()))?;
            Err(cause)
        })
    }
}
