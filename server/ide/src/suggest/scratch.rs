//! A copy of the project in a database of its own, where edits can be tried.

use std::sync::Arc;

use base::{FileRange, SourceFile, TextRange, TextSize};
use contracts::Verifier;
use contracts::trial::{Allowance, Claim, Trial};
use haskell::{Program, Project};
use salsa::Setter;

use crate::database::RootDatabase;
use crate::{Analysis, TextEdit};

/// In a file of the copy, at offsets of its unedited text.
pub(super) type Edit = (SourceFile, TextEdit);

pub(super) struct Scratch {
    db: RootDatabase,
    verifier: Verifier,
    files: Vec<Copied>,
    /// Those in force, in the order of their offsets. No two overlap.
    edits: Vec<Edit>,
}

struct Copied {
    real: SourceFile,
    copy: SourceFile,
    text: Arc<str>,
}

impl Scratch {
    pub(super) fn of(analysis: &Analysis) -> Scratch {
        let (outer, db) = (&analysis.db, analysis.db.dependent());
        let copied = |&real: &SourceFile| {
            let text = real.text(outer).clone();
            Copied {
                real,
                copy: SourceFile::new(&db, real.path(outer).clone(), text.clone()),
                text,
            }
        };
        let files: Vec<_> = analysis.project.files(outer).iter().map(copied).collect();
        let project = Project::with_files(&db, files.iter().map(|it| it.copy).collect());
        let (solver, budget) = (analysis.verifier.solver(outer), analysis.verifier.budget(outer));
        let verifier = Verifier::new(&db, project, solver.clone(), budget);
        Scratch { db, verifier, files, edits: Vec::new() }
    }

    pub(super) fn program(&self) -> Program<'_> {
        Program { db: &self.db, project: self.verifier.project(&self.db) }
    }

    pub(super) fn allowance(&self) -> Allowance {
        Allowance::new(self.verifier.budget(&self.db))
    }

    pub(super) fn copy_of(&self, real: SourceFile) -> SourceFile {
        let file = self.files.iter().find(|it| it.real == real);
        file.expect("every Haskell file is in the project").copy
    }

    /// `None` in a library model.
    pub(super) fn real(&self, at: FileRange) -> Option<FileRange> {
        let file = self.files.iter().find(|it| it.copy == at.file)?.real;
        Some(FileRange { file, ..at })
    }

    /// Takes back the earlier edits, and makes these.
    pub(super) fn edit(&mut self, mut edits: Vec<Edit>) {
        edits.sort_by_key(|(_, edit)| edit.range.start());
        let earlier = std::mem::replace(&mut self.edits, edits);
        for file in &self.files {
            if earlier.iter().chain(&self.edits).all(|it| it.0 != file.copy) {
                continue;
            }
            let mut text = file.text.to_string();
            for edit in self.edits_of(file.copy).rev() {
                text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
            }
            if **file.copy.text(&self.db) != text {
                file.copy.set_text(&mut self.db).to(text.into());
            }
        }
    }

    /// The ranges of the claims count from the start of the text that is inserted at `offset`.
    pub(super) fn trial<'a>(
        &'a self,
        file: SourceFile,
        offset: TextSize,
        claims: &[Claim],
        allowance: &'a Allowance,
    ) -> Trial<'a> {
        let before = self.edits_of(file).filter(|it| it.range.start() < offset);
        let start = before.fold(offset, |at, it| at + TextSize::of(&it.text) - it.range.len());
        let placed = claims.iter().map(|&claim| Claim { range: claim.range + start, ..claim });
        Trial::new(&self.db, self.verifier, file, placed.collect(), allowance)
    }

    /// Where a place was before the edits. One in new text is at the start of its edit.
    pub(super) fn unedited(&self, at: FileRange) -> FileRange {
        let mut start = at.range.start();
        for edit in self.edits_of(at.file) {
            if start >= edit.range.start() + TextSize::of(&edit.text) {
                start = start + edit.range.len() - TextSize::of(&edit.text);
            } else if start >= edit.range.start() {
                return FileRange { range: TextRange::empty(edit.range.start()), ..at };
            }
        }
        FileRange { range: TextRange::at(start, at.range.len()), ..at }
    }

    fn edits_of(&self, file: SourceFile) -> impl DoubleEndedIterator<Item = &TextEdit> {
        self.edits.iter().filter(move |it| it.0 == file).map(|(_, edit)| edit)
    }
}
