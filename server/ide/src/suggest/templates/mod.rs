//! What might hold of some operands. Of two claims that say the same, the earlier reads better.

mod arithmetic;
mod containers;
mod flags;

use std::collections::BTreeSet;

use contracts::trial::Effort;
use haskell::ir::DefId;

use super::operands::{Operand, Shape};
use super::vocabulary::Vocabulary;

/// From one template, so that none crowds out the rest.
const MOST_CANDIDATES: usize = 120;

pub(super) struct Candidate {
    pub(super) claim: String,
    pub(super) effort: Effort,
    pub(super) is_equation: bool,
}

/// An operand, and what the program does with it.
pub(super) struct Usage {
    pub(super) operand: Operand,
    /// Its first content, if that is a known number.
    pub(super) initial: Option<i64>,
    /// The functions that write it.
    pub(super) writers: Vec<DefId>,
}

impl Usage {
    fn changes(&self) -> bool {
        !self.writers.is_empty()
    }

    fn changes_with(&self, other: &Usage) -> bool {
        self.writers.iter().any(|it| other.writers.contains(it))
    }
}

pub(super) struct Templates<'a> {
    pub(super) usages: &'a [Usage],
    pub(super) literals: &'a [i64],
    pub(super) vocabulary: &'a Vocabulary<'a>,
}

impl Templates<'_> {
    pub(super) fn candidates(&self) -> Vec<Candidate> {
        let (quantities, atoms) = (self.quantities(), self.atoms());
        let families = [
            self.equations(&quantities),
            self.equal_keys(),
            self.key_relations(),
            flags::equivalences(&atoms),
            flags::constants(&atoms),
            self.signs(&quantities),
            self.comparisons(&quantities),
            self.bounds(&quantities),
            self.bounded_sums(&quantities),
            self.element_signs(),
            flags::implications(&atoms),
        ];
        let mut seen = BTreeSet::new();
        let all = families.into_iter().flat_map(|it| it.into_iter().take(MOST_CANDIDATES));
        all.filter(|it| seen.insert(it.claim.clone())).collect()
    }

    /// A function of a container applied to it: its own module's, or else that of `Foldable`.
    fn applied(&self, operand: &Operand, own: &str, foldable: &str) -> Option<String> {
        let own = match operand.shape {
            Shape::Set { .. } => self.vocabulary.function("Data.Set", own),
            Shape::Map { .. } => self.vocabulary.function("Data.Map", own),
            Shape::Sequence(_) => self.vocabulary.function("Data.Sequence", foldable),
            _ => None,
        };
        let function = own.or_else(|| self.vocabulary.function("Prelude", foldable))?;
        Some(format!("{function} {}", operand.name))
    }
}

/// `None` if nothing that it speaks of ever changes, and so it is trivial.
fn candidate<'a>(claim: String, about: impl IntoIterator<Item = &'a Usage>) -> Option<Candidate> {
    let about: Vec<_> = about.into_iter().collect();
    let is_recursive =
        |it: &&Usage| matches!(it.operand.shape, Shape::List(_) | Shape::Sequence(_));
    let effort = if about.iter().any(is_recursive) { Effort::Thorough } else { Effort::Quick };
    about.iter().any(|it| it.changes()).then_some(Candidate { claim, effort, is_equation: false })
}

/// Each two of the items, in their order.
fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(at, one)| items[at + 1..].iter().map(move |it| (one, it)))
}

fn both_ways<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    pairs(items).flat_map(|(one, other)| [(one, other), (other, one)])
}
