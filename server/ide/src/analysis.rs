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

    /// Reads the annotations of one file, which the first proof would otherwise do for all in turn.
    pub fn prepare_proofs(&self, file: SourceFile) -> Cancellable<()> {
        self.with_db(|db| {
            let program = Program { db, project: self.project };
            if self.is_haskell(file) && program.may_have_annotations(file) {
                program.diagnostics(file);
            }
        })
    }

    /// Does the part of one file's check that waits for none of its importers. The first file to
    /// ask about the whole project would otherwise do that for all in turn, and keep every tree.
    pub fn prepare_findings(&self, file: SourceFile) -> Cancellable<()> {
        self.with_db(|db| {
            let program = Program { db, project: self.project };
            if self.is_haskell(file) {
                program.diagnostics(file);
                races::summarise(program, file);
            }
        })
    }

    /// The proofs that the full stage of `file` waits for, led by the one nearest to `edit`.
    pub fn proofs(&self, file: SourceFile, edit: TextSize) -> Cancellable<Vec<Proof>> {
        self.with_db(|db| match self.is_haskell(file) {
            true => contracts::proofs_from(db, self.verifier, file, edit),
            false => Vec::new(),
        })
    }

    /// Those of the functions in `file` itself.
    pub fn own_proofs(&self, file: SourceFile) -> Cancellable<Vec<Proof>> {
        self.with_db(|db| match self.is_haskell(file) {
            true => contracts::own_proofs(db, self.verifier, file),
            false => Vec::new(),
        })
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

    fn is_haskell(&self, file: SourceFile) -> bool {
        matches!(self.language(file), Some(Language::Haskell | Language::LiterateHaskell))
    }

    pub fn hover(&self, file: SourceFile, offset: TextSize) -> Cancellable<Option<Hover>> {
        self.with_db(|db| match self.language(file)? {
            Language::Haskell | Language::LiterateHaskell => {
                contracts::hover(db, self.verifier, file, offset)
            }
            Language::Mil => mil::hover(db, file, offset),
            Language::Warp => warp::hover(db, file, offset),
        })
    }

    /// The transactions and contracts of a Haskell file, as pure functions.
    pub fn transformed(&self, file: SourceFile) -> Cancellable<Vec<contracts::Transformed>> {
        self.with_db(|db| contracts::transform(db, self.verifier, file))
    }

    /// The orders in which the code of `file` takes its locks.
    pub fn lock_diagrams(&self, file: SourceFile) -> Cancellable<Vec<Diagram>> {
        self.with_db(|db| match self.language(file) {
            Some(Language::Haskell | Language::LiterateHaskell) => {
                races::diagrams(Program { db, project: self.project }, file)
            }
            Some(Language::Mil) => mil::diagrams(db, file),
            Some(Language::Warp) | None => Vec::new(),
        })
    }

    /// Cancels the work of this snapshot alone, from any thread.
    pub fn cancellation_token(&self) -> CancellationToken {
        self.db.cancellation_token()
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
