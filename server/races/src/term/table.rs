//! The terms of one run, and what it has learnt of each.

use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::ops::Index;

use bumpalo::Bump;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use haskell::ir::{ConstructorId, Name};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Alternative, Term};
use crate::trace::AccessId;

/// Terms are numbered as they are made, so each comes after those within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(NonZeroU32);

impl TermId {
    /// How many terms there were before it.
    pub(crate) fn number(self) -> u32 {
        self.0.get() - 1
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Notes<'run> {
    pub(crate) reduced: Option<TermId>,
    pub(crate) canonical: Option<TermId>,
    /// The first name that the project's code bound it to.
    pub(crate) name: Option<&'run Name>,
    pub(crate) is_released: bool,
}

pub(crate) struct Terms<'run> {
    arena: &'run Bump,
    entries: Vec<(Term<'run>, Notes<'run>)>,
    /// Each with its hash, so that growing the table reads no term.
    shared: HashTable<(u32, TermId)>,
}

impl<'run> Index<TermId> for Terms<'run> {
    type Output = Term<'run>;

    fn index(&self, id: TermId) -> &Term<'run> {
        &self.entries[id.number() as usize].0
    }
}

impl<'run> Terms<'run> {
    pub(crate) fn new(arena: &'run Bump) -> Self {
        Terms { arena, entries: Vec::with_capacity(2048), shared: HashTable::with_capacity(256) }
    }

    pub(crate) fn notes(&self, id: TermId) -> &Notes<'run> {
        &self.entries[id.number() as usize].1
    }

    pub(crate) fn notes_mut(&mut self, id: TermId) -> &mut Notes<'run> {
        &mut self.entries[id.number() as usize].1
    }

    pub(crate) fn add(&mut self, term: Term<'run>) -> TermId {
        // The table takes its tags from the high bits, and its places from the low ones.
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let (hash, next) = (FxBuildHasher.hash_one(term) as u32, self.next_id());
        let is_equal = |&(theirs, id): &(u32, TermId)| {
            theirs == hash && self.entries[id.number() as usize].0 == term
        };
        match self.shared.entry(widened(hash), is_equal, |it| widened(it.0)) {
            Entry::Occupied(known) => known.get().1,
            Entry::Vacant(place) => {
                place.insert((hash, next));
                self.add_unique(term)
            }
        }
    }

    /// Adds a term that is built only once, which saves looking for an equal one.
    pub(crate) fn add_unique(&mut self, term: Term<'run>) -> TermId {
        let id = self.next_id();
        self.entries.push((term, Notes::default()));
        id
    }

    pub(crate) fn next_id(&self) -> TermId {
        TermId(NonZeroU32::MIN.saturating_add(self.entries.len() as u32))
    }

    pub(crate) fn unknown(&mut self) -> TermId {
        self.add_unique(Term::Unknown)
    }

    pub(crate) fn call(&mut self, function: TermId, arguments: &[TermId]) -> TermId {
        self.add(Term::Call(function, self.arena.alloc_slice_copy(arguments)))
    }

    pub(crate) fn applied(&mut self, head: TermId, arguments: &[TermId]) -> TermId {
        self.add(Term::Apply(head, self.arena.alloc_slice_copy(arguments)))
    }

    pub(crate) fn named(&mut self, name: &'run str) -> TermId {
        self.add(Term::Named(name, None))
    }

    pub(crate) fn choice(&mut self, alternatives: &[Alternative<'run>]) -> TermId {
        match alternatives {
            [first, rest @ ..] if rest.iter().all(|it| it.value == first.value) => first.value,
            _ => self.add(Term::Choice(self.arena.alloc_slice_copy(alternatives))),
        }
    }

    /// The head and arguments of a reduced term.
    pub(crate) fn spine(&self, term: TermId) -> (Term<'run>, &'run [TermId]) {
        match self[term] {
            Term::Apply(head, arguments) => (self[head], arguments),
            other => (other, &[]),
        }
    }

    pub(crate) fn as_named(&self, term: TermId) -> Option<(&'run str, &'run [TermId])> {
        match self.spine(term) {
            (Term::Named(name, _), arguments) => Some((name, arguments)),
            _ => None,
        }
    }

    pub(crate) fn as_data(&self, term: TermId) -> Option<(ConstructorId, &'run [TermId])> {
        match self.spine(term) {
            (Term::Constructor(constructor), fields) => Some((constructor, fields)),
            _ => None,
        }
    }

    /// A canonical term and everything within it, once each.
    pub(crate) fn parts(&self, term: TermId) -> impl Iterator<Item = TermId> {
        self.parts_from(term, TermId(NonZeroU32::MIN))
    }

    fn parts_from(&self, term: TermId, oldest: TermId) -> impl Iterator<Item = TermId> {
        let (mut pending, mut seen) = (vec![term], FxHashSet::default());
        std::iter::from_fn(move || {
            let mut popped = std::iter::from_fn(|| pending.pop());
            let next = popped.find(|&it| it >= oldest && seen.insert(it))?;
            self[next].push_children(&mut pending);
            Some(next)
        })
    }

    pub(crate) fn contains(&self, term: TermId, part: TermId) -> bool {
        self.contains_any(term, &[part])
    }

    pub(crate) fn contains_any(&self, term: TermId, parts: &[TermId]) -> bool {
        let oldest = parts.iter().min().filter(|&&it| it <= term);
        oldest.is_some_and(|&oldest| self.parts_from(term, oldest).any(|it| parts.contains(&it)))
    }

    /// The reads on which a canonical term depends.
    pub(crate) fn reads(&self, term: TermId) -> Vec<AccessId> {
        let read = |part| if let Term::Content(read) = self[part] { Some(read) } else { None };
        self.parts(term).filter_map(read).collect()
    }
}
