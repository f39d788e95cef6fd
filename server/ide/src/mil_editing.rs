//! MIL in the editor, where no other server speaks.

mod completion;
mod format;

use std::collections::HashMap;

use base::{FileRange, SourceFile, TextRange};
use mil::program::{BlockId, LockKind};
use mil::source_map::{self, Usage};
use mil::syntax::{Parse, SyntaxKind, SyntaxNode, SyntaxToken};
use rowan::ast::AstNode;
use salsa::Database;

pub(crate) use self::completion::completions;
pub(crate) use self::format::format;
use crate::editing::tokens;
use crate::{Fix, Fold, Hint, RenameError, Role, Symbol, TextEdit, Word};

fn root(db: &dyn Database, file: SourceFile) -> SyntaxNode {
    mil::parse(db, file).tree().syntax().clone()
}

/// The names alone; a grammar colours the rest as well. A register is defined where its block
/// first lists or sets it.
pub(crate) fn words(db: &dyn Database, file: SourceFile) -> Vec<Word> {
    let occurrences = &mil::lower(db, file).source_map.occurrences;
    let mut definitions = HashMap::new();
    for occurrence in occurrences.iter().filter(|it| it.usage == Usage::Definition) {
        definitions.entry(occurrence.symbol).or_insert(FileRange { file, range: occurrence.range });
    }
    let word = |occurrence: &source_map::Occurrence| Word {
        range: occurrence.range,
        role: match occurrence.symbol {
            source_map::Symbol::Label(_) => Role::Function,
            source_map::Symbol::Lock(..) => Role::Parameter,
            source_map::Symbol::Register(..) => Role::Variable,
        },
        definition: definitions.get(&occurrence.symbol).copied(),
    };
    occurrences.iter().map(word).collect()
}

pub(crate) fn check_rename(
    db: &dyn Database,
    definition: FileRange,
    name: &str,
) -> Result<(), RenameError> {
    let (file, lowered) = (definition.file, mil::lower(db, definition.file));
    if !mil::parse(db, file).errors.is_empty() {
        return Err(RenameError::Broken);
    }
    let occurrence = lowered.source_map.occurrence_at(definition.range.start());
    let scope = match occurrence.map(|it| it.symbol) {
        Some(source_map::Symbol::Label(_)) => None,
        Some(source_map::Symbol::Lock(block, _)) => Some(lowered.source_map.block(block).whole),
        Some(source_map::Symbol::Register(..)) | None => return Err(RenameError::NothingToRename),
    };
    if !tokens(Parse::new(name).tree().syntax()).map(|it| it.kind()).eq([SyntaxKind::IDENTIFIER]) {
        return Err(RenameError::BadName("one word, and no keyword or register"));
    }
    let in_scope =
        |token: &SyntaxToken| scope.is_none_or(|it| it.contains_range(token.text_range()));
    match tokens(&root(db, file)).filter(in_scope).any(|token| token.text() == name) {
        true => Err(RenameError::Taken),
        false => Ok(()),
    }
}

/// Each block, with the locks that it takes as parameters or creates.
pub(crate) fn symbols(db: &dyn Database, file: SourceFile) -> Vec<Symbol> {
    let lowered = mil::lower(db, file);
    let symbol = |id: BlockId| {
        let (block, ranges) = (lowered.program.block(id), lowered.source_map.block(id));
        let locks =
            block.locks.iter().zip(&ranges.binders).filter(|it| it.0.kind != LockKind::Nested);
        let children = locks.map(|(lock, &range)| Symbol {
            name: lock.name.to_string(),
            detail: "lock".to_owned(),
            role: Role::Parameter,
            whole: range,
            focus: range,
            children: Vec::new(),
        });
        Symbol {
            name: block.label.to_string(),
            detail: code_type(db, file, id),
            role: Role::Function,
            whole: ranges.whole,
            focus: ranges.label,
            children: children.collect(),
        }
    };
    lowered.program.block_ids().map(symbol).collect()
}

/// As it is written, on one line.
fn code_type(db: &dyn Database, file: SourceFile, block: BlockId) -> String {
    let ranges = mil::lower(db, file).source_map.block(block);
    let written = &file.text(db)[TextRange::new(ranges.label.end(), ranges.header.end())];
    let code = written.lines().map(|line| line.split("--").next().unwrap_or(line));
    code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

pub(crate) fn folds(db: &dyn Database, file: SourceFile) -> Vec<Fold> {
    let comments = tokens(&root(db, file))
        .filter(|it| it.kind() == SyntaxKind::COMMENT)
        .map(|it| it.text_range());
    let blocks = mil::lower(db, file).source_map.blocks.iter().map(|it| Fold::Block(it.whole));
    blocks.chain(Fold::of_comments(file.text(db), comments)).collect()
}

/// The inferred bounds that say something.
pub(crate) fn hints(db: &dyn Database, file: SourceFile) -> Vec<Hint> {
    let bounds = mil::inferred_bounds(db, file).unwrap_or_default().into_iter();
    bounds
        .filter(|(_, text)| text != "::({},{})")
        .map(|(at, text)| Hint::Inferred(at, text))
        .collect()
}

pub(crate) fn write_order(db: &dyn Database, file: SourceFile) -> Option<Fix> {
    let bounds = mil::inferred_bounds(db, file).ok().filter(|it| !it.is_empty())?;
    let edits = bounds.into_iter().map(|(at, text)| TextEdit::insert(at, text)).collect();
    Some(Fix { title: "Write the inferred lock order".to_owned(), answers: None, edits })
}
