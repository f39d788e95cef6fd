//! Lists the small terms over a pattern's variables, one for each behaviour on the samples.

use rustc_hash::FxHashSet;
use solver::{Op, Sort, Term};

use super::Induction;
use super::samples::Column;

const MOST_OPERATIONS: usize = 3;
const TERMS_PER_OPERATION: usize = 160;
const MOST_FUNCTIONS: usize = 12;

pub(super) struct Enumeration {
    /// By their number of operations.
    pub(super) levels: Vec<Vec<Term>>,
    /// Other terms that behave as the pattern does, smallest first.
    pub(super) alike: Vec<Term>,
}

struct Operation {
    op: Op,
    parameters: Vec<Sort>,
    result: Sort,
}

impl Induction<'_> {
    pub(super) fn enumerate(&mut self, pattern: Term) -> Enumeration {
        let sort = self.terms().sort(pattern);
        let mut leaves = self.terms().subterms([pattern]);
        leaves.retain(|&it| {
            let terms = &self.theory.terms;
            terms.arguments(it).is_empty() && !matches!(terms.op(it), Op::Construct(_))
        });
        let operations = self.operations(&leaves, sort);
        for constant in operations.iter().filter(|it| it.parameters.is_empty()) {
            leaves.push(self.terms().build(&constant.op, &[], constant.result));
        }
        let target = self.probes.column(self.theory, pattern);
        let mut found = Enumeration { levels: Vec::new(), alike: Vec::new() };
        let mut seen = FxHashSet::default();
        let mut candidates = leaves;
        let deepest = if matches!(sort, Sort::Int | Sort::Bool) { 2 } else { MOST_OPERATIONS };
        for size in 0..=deepest {
            for operation in operations.iter().filter(|it| size > 0 && !it.parameters.is_empty()) {
                if size < deepest || operation.result == sort {
                    let lists = self.argument_lists(&operation.parameters, size - 1, &found.levels);
                    let build =
                        |it: Vec<_>| self.terms().build(&operation.op, &it, operation.result);
                    candidates.extend(lists.into_iter().map(build));
                }
            }
            let mut level = Vec::new();
            for term in candidates.drain(..).filter(|&it| it != pattern) {
                if self.is_spent() {
                    break;
                }
                let column = self.probes.column(self.theory, term);
                let own_sort = self.terms().sort(term);
                if own_sort == sort && agree(&column, &target) {
                    found.alike.push(term);
                    level.extend((size == 0).then_some(term));
                } else if is_mostly_known(&column) && seen.insert((own_sort, column)) {
                    level.push(term);
                }
            }
            found.levels.push(level);
        }
        found
    }

    /// The goal's functions, and the constructors of the recursive sorts at hand.
    fn operations(&self, leaves: &[Term], wanted: Sort) -> Vec<Operation> {
        let terms = &self.theory.terms;
        let mut operations = Vec::new();
        let mut sorts: Vec<_> = leaves.iter().map(|&it| terms.sort(it)).chain([wanted]).collect();
        sorts.sort();
        sorts.dedup();
        for result in sorts {
            let Sort::Data(id) = result else { continue };
            let constructors = terms.constructors(id);
            if constructors.iter().any(|it| it.contains(&result)) {
                operations.extend((0..).zip(constructors).map(|(index, fields)| Operation {
                    op: Op::Construct(index),
                    parameters: fields.clone(),
                    result,
                }));
            }
        }
        for &id in self.functions.iter().take(MOST_FUNCTIONS) {
            let function = self.theory.function(id);
            if let Some(body) = function.body.as_ref().filter(|_| function.is_total()) {
                operations.push(Operation {
                    op: Op::Apply(function.value),
                    parameters: function.parameters.iter().map(|&it| terms.sort(it)).collect(),
                    result: terms.sort(body.value),
                });
            }
        }
        operations
    }

    /// Arguments of these sorts, with `size` operations among them.
    fn argument_lists(&self, sorts: &[Sort], size: usize, levels: &[Vec<Term>]) -> Vec<Vec<Term>> {
        let mut lists = vec![(Vec::new(), size)];
        for (position, &sort) in sorts.iter().enumerate() {
            let mut longer = Vec::new();
            for (list, left) in lists {
                let least = if position + 1 == sorts.len() { left } else { 0 };
                for (used, level) in levels.iter().enumerate().take(left + 1).skip(least) {
                    let fitting = level.iter().filter(|&&it| self.theory.terms.sort(it) == sort);
                    longer.extend(fitting.map(|&it| ([&list[..], &[it]].concat(), left - used)));
                }
            }
            // An even spread of operations comes first, as in `f x ++ f y`.
            longer.sort_by_key(|(_, left)| left.abs_diff(size / 2));
            longer.truncate(TERMS_PER_OPERATION);
            lists = longer;
        }
        lists.into_iter().map(|(list, _)| list).collect()
    }
}

fn is_mostly_known(column: &Column) -> bool {
    column.iter().flatten().count() * 2 > column.len()
}

fn agree(one: &Column, other: &Column) -> bool {
    is_mostly_known(one)
        && one.iter().zip(other.iter()).all(|(a, b)| a == b || a.is_none() || b.is_none())
}
