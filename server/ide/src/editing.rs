//! What an editor asks beyond findings and hovers, as plain data.
//!
//! Each language says which names a file holds and where each is defined; navigation, renaming
//! and colouring follow from that. For Haskell only the annotations are ours to speak of.

mod fixes;
mod navigation;

use base::{FileRange, Findings, Hover, SourceFile, TextRange, TextSize};
use rowan::{SyntaxNode, SyntaxToken};

pub use self::fixes::Fix;
pub use self::navigation::{Rename, RenameError};
use crate::{Analysis, Cancellable, haskell_editing, mil_editing, warp_editing};

pub(crate) fn tokens<L: rowan::Language>(
    node: &SyntaxNode<L>,
) -> impl Iterator<Item = SyntaxToken<L>> + use<L> {
    node.descendants_with_tokens().filter_map(|it| it.into_token())
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub range: TextRange,
    pub text: String,
}

impl TextEdit {
    pub(crate) fn insert(offset: TextSize, text: String) -> TextEdit {
        TextEdit { range: TextRange::empty(offset), text }
    }
}

/// What a word is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Keyword,
    Function,
    Variable,
    /// A lock, or a name that an annotation binds.
    Parameter,
    Field,
    Constructor,
    /// Also a named contract.
    Type,
    Number,
    String,
    Operator,
}

/// A word that means something here. Those of a file are in the order of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub range: TextRange,
    pub role: Role,
    /// Two names are the same if they have the same definition.
    pub definition: Option<FileRange>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub detail: String,
    pub role: Role,
    pub whole: TextRange,
    pub focus: TextRange,
    pub children: Vec<Symbol>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub role: Role,
    pub detail: Option<String>,
}

impl Completion {
    pub(crate) fn new(label: impl Into<String>, role: Role) -> Completion {
        Completion { label: label.into(), role, detail: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Block(TextRange),
    Comments(TextRange),
}

impl Fold {
    /// One for each run of comments that have their lines to themselves.
    pub(crate) fn of_comments(text: &str, comments: impl Iterator<Item = TextRange>) -> Vec<Fold> {
        let mut runs: Vec<TextRange> = Vec::new();
        for range in comments {
            let before = text[..range.start().into()].trim_end_matches([' ', '\t']);
            match runs.last_mut() {
                _ if !before.is_empty() && !before.ends_with('\n') => {}
                Some(run) if usize::from(run.end()) + 1 == before.len() => *run = run.cover(range),
                _ => runs.push(range),
            }
        }
        runs.into_iter().map(Fold::Comments).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hint {
    /// Text that could be written at this place.
    Inferred(TextSize, String),
    /// What a variable holds in a counterexample.
    Value(TextSize, String),
}

impl Analysis {
    pub fn words(&self, file: SourceFile) -> Cancellable<Vec<Word>> {
        self.by_language(file, mil_editing::words, warp_editing::words, haskell_editing::words)
    }

    pub fn symbols(&self, file: SourceFile) -> Cancellable<Vec<Symbol>> {
        self.by_language(
            file,
            mil_editing::symbols,
            warp_editing::symbols,
            haskell_editing::symbols,
        )
    }

    pub fn completions(&self, file: SourceFile, offset: TextSize) -> Cancellable<Vec<Completion>> {
        self.by_language(
            file,
            |db, file| mil_editing::completions(db, file, offset),
            |db, file| warp_editing::completions(db, file, offset),
            |program, file| haskell_editing::completions(program, file, offset),
        )
    }

    /// The invariants that guard the Haskell variable at `offset`, or the contract of a function.
    pub fn annotations_of_name(
        &self,
        file: SourceFile,
        offset: TextSize,
    ) -> Cancellable<Option<Hover>> {
        self.with_haskell(file, |program| haskell_editing::hover(program, file, offset))
    }

    pub fn folds(&self, file: SourceFile) -> Cancellable<Vec<Fold>> {
        self.by_language(file, mil_editing::folds, warp_editing::folds, |_, _| Vec::new())
    }

    /// Changes only white space, and nothing in a file that does not parse.
    pub fn format(&self, file: SourceFile, indent: &str) -> Cancellable<Vec<TextEdit>> {
        self.by_language(
            file,
            |db, file| mil_editing::format(db, file, indent),
            |_, _| Vec::new(),
            |_, _| Vec::new(),
        )
    }

    /// `findings` are those of this file in this snapshot; nothing is proved here.
    pub fn hints(&self, file: SourceFile, findings: &Findings) -> Cancellable<Vec<Hint>> {
        self.by_language(
            file,
            mil_editing::hints,
            |_, _| Vec::new(),
            |program, file| haskell_editing::hints(program, file, findings),
        )
    }
}
