//! Finds invariants for code that has none.
//!
//! `subjects` finds the groups of variables, `templates` says what might hold of one, and
//! `search` writes that into a `scratch` copy of the project to see what is proved.

mod constants;
mod operands;
mod scratch;
mod search;
mod subjects;
mod templates;
mod vocabulary;

use std::panic::AssertUnwindSafe;

use base::{FileRange, SourceFile, TextRange, TextSize};
use haskell::Program;
use salsa::Cancelled;

use self::scratch::Scratch;
use self::subjects::{Slot, Subject};
use crate::{Analysis, Cancellable, TextEdit};

/// What was found for a record, for a file's top-level variables, or for those of a `do` block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice {
    /// Such as "the record `Pool`".
    pub subject: String,
    pub location: FileRange,
    pub suggestions: Vec<Suggestion>,
    pub races: Vec<LikelyRace>,
    pub hindrances: Vec<Hindrance>,
    slot: Slot,
}

/// Pasted with those that it needs, it has been checked and verified.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suggestion {
    pub claim: String,
    /// The claims of other suggestions.
    pub needs: Vec<String>,
}

/// Only adjacent transactions break the claim, and joined into one they keep it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LikelyRace {
    pub claim: String,
    pub transactions: Vec<FileRange>,
}

/// Why there is no suggestion for the subject, or for some of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hindrance {
    pub message: String,
    pub location: Option<FileRange>,
}

impl Advice {
    /// The end of the line after which the annotations go.
    pub fn insertion(&self) -> TextSize {
        self.slot.offset
    }

    /// A whole line, with its indentation.
    pub fn annotation(&self, claim: &str) -> String {
        self.slot.line(claim)
    }

    /// Pastes these suggestions, and those that they need.
    pub fn edit(&self, chosen: &[Suggestion]) -> TextEdit {
        let is_wanted = |claim: &&String| {
            chosen.iter().any(|it| it.claim == **claim || it.needs.contains(claim))
        };
        let claims = self.suggestions.iter().map(|it| &it.claim).filter(is_wanted);
        self.slot.paste(claims.map(String::as_str)).0
    }
}

impl Analysis {
    /// The names of the file's records of variables. It infers and proves nothing.
    pub fn records_of_variables(&self, file: SourceFile) -> Cancellable<Vec<TextRange>> {
        let records = self.subjects(file, subjects::records)?;
        Ok(records.iter().map(|it| it.focus).collect())
    }

    /// Whether variables that can have an invariant are declared at this offset.
    pub fn can_suggest_at(&self, file: SourceFile, offset: TextSize) -> Cancellable<bool> {
        Ok(self.subjects(file, subjects::all)?.iter().any(|it| it.is_at(offset)))
    }

    fn subjects(
        &self,
        file: SourceFile,
        find: fn(Program<'_>, SourceFile) -> Vec<Subject>,
    ) -> Cancellable<Vec<Subject>> {
        self.with_haskell(file, |program| find(program, file))
    }
}

/// Keeps its copy of the project from one question to the next. What cancels the snapshot
/// cancels it too.
pub struct Suggester<'a> {
    analysis: &'a Analysis,
    scratch: Option<Scratch>,
}

impl<'a> Suggester<'a> {
    pub fn new(analysis: &'a Analysis) -> Suggester<'a> {
        Suggester { analysis, scratch: None }
    }

    /// For each subject of the file, in order.
    pub fn advise(&mut self, file: SourceFile) -> Cancellable<Vec<Advice>> {
        let subjects = self.analysis.subjects(file, subjects::all)?;
        subjects.iter().map(|subject| self.advise_on(file, subject)).collect()
    }

    pub fn advise_at(&mut self, file: SourceFile, offset: TextSize) -> Cancellable<Option<Advice>> {
        let subjects = self.analysis.subjects(file, subjects::all)?;
        let subject = subjects.iter().find(|it| it.is_at(offset));
        subject.map(|subject| self.advise_on(file, subject)).transpose()
    }

    fn advise_on(&mut self, file: SourceFile, subject: &Subject) -> Cancellable<Advice> {
        // A search that unwinds takes its copy with it, half edited as it is.
        let mut scratch = self.scratch.take().unwrap_or_else(|| Scratch::of(self.analysis));
        let advice =
            Cancelled::catch(AssertUnwindSafe(|| search::advise(&mut scratch, file, subject)))?;
        self.scratch = Some(scratch);
        Ok(advice)
    }
}
