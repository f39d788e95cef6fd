//! What one thread knows of the variables that the explored code made.

use haskell::ir::Name;
use solver::{Term, Terms};

use super::Heap;
use crate::evaluate::{Thunk, Ty};

/// What one thread knows, which changes as it runs.
#[derive(Clone)]
pub(super) struct Thread {
    /// The heap after its last transaction. Only its private variables are read from it.
    pub(super) heap: Heap,
    pub(super) tenures: Vec<Tenure>,
    pub(super) history: Vec<usize>,
    pub(super) named: Vec<(Name, Thunk, Ty)>,
}

/// One thread's view of a variable that the explored code made.
#[derive(Clone)]
pub(super) struct Tenure {
    pub(super) variable: Term,
    /// When it stopped being private, and the heap then.
    pub(super) shared: Option<(u32, Heap)>,
    pub(super) written_at: u32,
    /// It has gone where the explorer does not follow, or was written at an unknown point.
    pub(super) is_lost: bool,
    /// Where it is already a field of a record.
    pub(super) owned: Term,
}

impl Thread {
    pub(super) fn new(heap: Heap) -> Thread {
        Thread { heap, tenures: Vec::new(), history: Vec::new(), named: Vec::new() }
    }

    pub(super) fn private_variables(&self) -> Vec<(Term, Heap)> {
        let private = self.tenures.iter().filter(|it| it.shared.is_none() && !it.is_lost);
        private.map(|it| (it.variable, self.heap.clone())).collect()
    }

    pub(super) fn freeze(&mut self, now: u32) {
        for tenure in &mut self.tenures {
            tenure.shared.get_or_insert_with(|| (now, self.heap.clone()));
        }
    }

    pub(super) fn lose_all(&mut self) {
        self.tenures.iter_mut().for_each(|tenure| tenure.is_lost = true);
    }

    pub(super) fn fork(&self, now: u32) -> Thread {
        let mut child = self.clone();
        child.freeze(now);
        child
    }

    pub(super) fn learn_of(&mut self, terms: &mut Terms, child: &Thread, forked_at: u32) {
        for (ours, theirs) in self.tenures.iter_mut().zip(&child.tenures) {
            if theirs.written_at > ours.written_at || theirs.owned != ours.owned {
                ours.shared.get_or_insert_with(|| (forked_at, self.heap.clone()));
            }
            ours.is_lost |= theirs.is_lost;
            ours.owned = terms.or(ours.owned, theirs.owned);
        }
    }

    pub(super) fn forget_changes_of(&mut self, terms: &mut Terms, later: &Thread) {
        for (ours, theirs) in self.tenures.iter_mut().zip(&later.tenures) {
            let was_private = ours.shared.is_none();
            ours.is_lost |= theirs.is_lost
                || was_private && (theirs.written_at > ours.written_at || theirs.shared.is_some());
            ours.written_at = theirs.written_at;
            ours.owned = terms.or(ours.owned, theirs.owned);
        }
    }

    /// This thread where `condition` holds, and `other` elsewhere.
    pub(super) fn merge(&mut self, terms: &mut Terms, condition: Term, other: Thread) {
        for theirs in other.tenures {
            let Some(ours) = self.tenures.iter_mut().find(|it| it.variable == theirs.variable)
            else {
                self.tenures.push(theirs);
                continue;
            };
            if let Some(since) =
                ours.shared.iter().chain(&theirs.shared).map(|&(since, _)| since).min()
            {
                let heap = |tenure: &Tenure, own: &Heap| {
                    tenure.shared.as_ref().map_or(own, |(_, heap)| heap).clone()
                };
                ours.shared = Some((
                    since,
                    Heap::choice(condition, &heap(ours, &self.heap), &heap(&theirs, &other.heap)),
                ));
            }
            ours.written_at = ours.written_at.max(theirs.written_at);
            ours.is_lost |= theirs.is_lost;
            ours.owned = terms.or(ours.owned, theirs.owned);
        }
        self.heap = Heap::choice(condition, &self.heap, &other.heap);
        let new: Vec<_> =
            other.history.into_iter().filter(|it| !self.history.contains(it)).collect();
        self.history.extend(new);
    }

    pub(super) fn tenure(&mut self, variable: Term) -> Option<&mut Tenure> {
        self.tenures.iter_mut().find(|it| it.variable == variable)
    }
}
