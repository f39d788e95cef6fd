//! The small terms that a goal is made of, and about which a lemma would help.

use solver::{Op, Sort, Term, TermMap};

use super::{Induction, tree_size};
use crate::Role;

const LARGEST_PATTERN: usize = 14;

/// Whether equal parts become the same variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sharing {
    Kept,
    Lost,
}

impl Induction<'_> {
    /// Each call alone, with one argument's outermost operation, and whole.
    pub(super) fn patterns(&mut self, calls: &[Term]) -> Vec<Term> {
        let mut patterns = Vec::new();
        for &call in calls {
            if matches!(self.theory.role(call), Some(Role::Returns(_))) {
                continue;
            }
            let count = self.terms().arguments(call).len();
            let mut depths = vec![vec![0; count], vec![1; count], vec![3; count]];
            depths.extend((0..count).map(|at| (0..count).map(|it| u32::from(it == at)).collect()));
            for depths in depths {
                for sharing in [Sharing::Lost, Sharing::Kept] {
                    if sharing == Sharing::Lost && depths.iter().sum::<u32>() > 1 {
                        continue;
                    }
                    let (arguments, mut names) =
                        (self.terms().arguments(call).clone(), TermMap::default());
                    let parts = arguments.iter().zip(&depths);
                    let parts: Vec<_> = parts
                        .map(|(&it, &depth)| self.top(it, depth, sharing, &mut names))
                        .collect();
                    let pattern = self.terms().rebuild(call, &parts);
                    let pattern = self.canonical(pattern);
                    if tree_size(self.terms(), pattern) <= LARGEST_PATTERN
                        && !patterns.contains(&pattern)
                    {
                        patterns.push(pattern);
                    }
                }
            }
        }
        patterns
    }

    /// The calls whole, with the same variable for the same part in all of them.
    pub(super) fn jointly(&mut self, calls: &[Term]) -> Vec<Term> {
        let mut names = TermMap::default();
        calls.iter().map(|&it| self.top(it, 4, Sharing::Kept, &mut names)).collect()
    }

    /// The calls and constructors down to a depth, with variables for the rest.
    fn top(&mut self, term: Term, depth: u32, sharing: Sharing, names: &mut TermMap) -> Term {
        let is_call = matches!(self.theory.role(term), Some(Role::Value(_)));
        let terms = self.terms();
        match terms.op(term) {
            Op::Number(_) | Op::Bool(_) if sharing == Sharing::Kept => term,
            op if depth > 0 && (is_call || matches!(op, Op::Construct(_))) => {
                let arguments = terms.arguments(term).clone();
                let parts: Vec<_> =
                    arguments.iter().map(|&it| self.top(it, depth - 1, sharing, names)).collect();
                self.terms().rebuild(term, &parts)
            }
            _ if sharing == Sharing::Lost => terms.new_variable(terms.sort(term)),
            _ => *names.entry(term).or_insert_with(|| terms.new_variable(terms.sort(term))),
        }
    }

    /// For a call on a part of a value, the same call on the whole, which unfolds to it.
    pub(super) fn enclosing_calls(&mut self, calls: &[Term]) -> Vec<Term> {
        let terms = self.terms();
        let mut found = Vec::new();
        for &call in calls {
            let mut arguments = terms.arguments(call).to_vec();
            for argument in &mut arguments {
                while matches!(terms.op(*argument), Op::Select { .. })
                    && matches!(terms.sort(*argument), Sort::Data(_))
                    && terms.sort(terms.arguments(*argument)[0]) == terms.sort(*argument)
                {
                    *argument = terms.arguments(*argument)[0];
                }
            }
            found.push(terms.rebuild(call, &arguments));
        }
        found.retain(|it| !calls.contains(it));
        found
    }
}
