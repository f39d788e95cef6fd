//! Writes the inferred order into the text.

use std::fmt;

use base::{SourceFile, TextSize};
use lock_order::inference::Bounds;
use salsa::Database;

use crate::program::{Block, LockId, LockKind};
use crate::queries::{infer_order, lower};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnnotateError {
    /// The program has findings, and so no order.
    Rejected,
    TooLarge {
        label: String,
    },
    /// A bound cannot be written, since an inner lock has taken its name.
    Hidden {
        label: String,
        lock: String,
    },
}

impl fmt::Display for AnnotateError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            AnnotateError::Rejected => write!(formatter, "the program has errors"),
            AnnotateError::TooLarge { label } => {
                write!(formatter, "the order of `{label}` is too large to write out")
            }
            AnnotateError::Hidden { label, lock } => {
                write!(
                    formatter,
                    "in `{label}`, an inner `{lock}` hides one that a bound needs; rename it"
                )
            }
        }
    }
}

impl std::error::Error for AnnotateError {}

/// The text with bounds after each binder that has none; all else stays as it is.
pub fn annotate(db: &dyn Database, file: SourceFile) -> Result<String, AnnotateError> {
    let text = file.text(db);
    let mut annotated = String::with_capacity(text.len());
    let mut copied = 0;
    for (offset, bounds) in inferred_bounds(db, file)? {
        annotated += &text[copied..offset.into()];
        annotated += &bounds;
        copied = offset.into();
    }
    Ok(annotated + &text[copied..])
}

/// What to insert where, in the order of the text: `::({a},{})` after each bare binder.
pub fn inferred_bounds(
    db: &dyn Database,
    file: SourceFile,
) -> Result<Vec<(TextSize, String)>, AnnotateError> {
    if !crate::findings(db, file).diagnostics.is_empty() {
        return Err(AnnotateError::Rejected);
    }
    let (lowered, solution) = (lower(db, file), infer_order(db, file));
    let mut insertions = Vec::new();
    for id in lowered.program.block_ids() {
        let (block, ranges) = (lowered.program.block(id), &lowered.source_map.block(id).binders);
        let too_large = || AnnotateError::TooLarge { label: block.label.to_string() };
        for (index, bounds) in solution.bounds(id).ok_or_else(too_large)?.iter().enumerate() {
            if block.binders[index].written.is_none() {
                insertions.push((ranges[index].end(), spell(block, LockId::new(index), bounds)?));
            }
        }
    }
    Ok(insertions)
}

fn spell(block: &Block, binder: LockId, bounds: &Bounds) -> Result<String, AnnotateError> {
    let set = |locks: &[LockId]| match locks.iter().find(|&&lock| is_hidden(block, binder, lock)) {
        Some(&lock) => Err(AnnotateError::Hidden {
            label: block.label.to_string(),
            lock: block.lock_name(lock).to_owned(),
        }),
        None => Ok(locks.iter().map(|&lock| block.lock_name(lock)).collect::<Vec<_>>().join(",")),
    };
    Ok(format!("::({{{}}},{{{}}})", set(&bounds.below)?, set(&bounds.above)?))
}

/// Only the binders of a code pointer's type can hide a name.
fn is_hidden(block: &Block, binder: LockId, lock: LockId) -> bool {
    let previous = |id: &LockId| block.locks[id.index()].previous;
    std::iter::successors(previous(&binder), previous)
        .take_while(|&id| id != lock && block.locks[id.index()].kind == LockKind::Nested)
        .any(|id| block.lock_name(id) == block.lock_name(lock))
}
