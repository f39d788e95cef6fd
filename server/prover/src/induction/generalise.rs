//! Closes a stuck case by proving a more general one, without hypotheses.

use solver::{Op, Sort, Term, TermMap};

use super::order::readings;
use super::sequent::Sequent;
use super::{Induction, tree_size};

const CANDIDATES_TRIED: usize = 3;
const MOST_EQUATIONS: usize = 4;
const LARGEST_CANDIDATE: usize = 60;

impl Induction<'_> {
    pub(super) fn close_by_generalising(&mut self, sequent: &Sequent) -> bool {
        let itself = self.terms().all(sequent.assumptions.iter().copied());
        let mut candidates = Vec::new();
        for consequences in self.consequences(sequent) {
            let general = self.generalise(consequences);
            if general != itself && tree_size(self.terms(), general) <= LARGEST_CANDIDATE {
                candidates.push(self.canonical(general));
            }
        }
        candidates.sort_by_key(|&it| (tree_size(&self.theory.terms, it), it));
        candidates.dedup();
        candidates.into_iter().take(CANDIDATES_TRIED).any(|it| self.establish(it))
    }

    /// Sets of formulas that follow from the sequent: itself, and itself with an equation used up.
    fn consequences(&mut self, sequent: &Sequent) -> Vec<Vec<Term>> {
        let mut given = Vec::new();
        for &known in &sequent.known {
            let known = self.in_context(known, &sequent.assumptions);
            given.extend(self.terms().conjuncts(known));
        }
        given.extend(&sequent.assumptions);
        let mut equations = given.clone();
        equations.retain(|&it| matches!(self.theory.terms.op(it), Op::Equal | Op::Is(_)));
        let mut sets = vec![given];
        let mut all_used = sequent.assumptions.clone();
        for &equation in equations.iter().take(MOST_EQUATIONS) {
            let mut is_used = false;
            for (from, to) in readings(self.theory, equation) {
                if matches!(self.terms().op(from), Op::Construct(_)) {
                    continue;
                }
                sets.extend(self.using(&sequent.assumptions, equation, from, to));
                if !is_used && let Some(next) = self.using(&all_used, equation, from, to).pop() {
                    (all_used, is_used) = (next, true);
                }
            }
        }
        if !sets.contains(&all_used) {
            sets.push(all_used);
        }
        sets
    }

    /// The other formulas with `from` replaced: on one side of a disequation, or everywhere.
    fn using(&mut self, formulas: &[Term], equation: Term, from: Term, to: Term) -> Vec<Vec<Term>> {
        let terms = self.terms();
        let others: Vec<_> = formulas.iter().copied().filter(|&it| it != equation).collect();
        let mut sets = Vec::new();
        for (index, &formula) in others.iter().enumerate() {
            let Some(denied) = terms.negated(formula).filter(|&it| *terms.op(it) == Op::Equal)
            else {
                continue;
            };
            let old = terms.arguments(denied).clone();
            let new = [old[0], old[1]].map(|side| terms.instantiate(side, &[from], &[to]));
            if new[0] != old[0] && new[1] != old[1] {
                for (left, right) in [(new[0], old[1]), (old[0], new[1])] {
                    let (mut set, equal) = (others.clone(), terms.equal(left, right));
                    set[index] = terms.not(equal);
                    sets.push(set);
                }
            }
        }
        let everywhere: Vec<_> =
            others.iter().map(|&it| terms.instantiate(it, &[from], &[to])).collect();
        sets.extend((everywhere != others).then_some(everywhere));
        sets
    }

    /// Makes variables of terms, and drops formulas, for as long as no sample satisfies the rest.
    fn generalise(&mut self, formulas: Vec<Term>) -> Term {
        let all = self.terms().all(formulas);
        let all = self.simplify(all);
        let mut formulas = self.terms().conjuncts(all);
        self.abstract_terms(&mut formulas);
        formulas.sort_by_key(|&it| tree_size(&self.theory.terms, it));
        let count = formulas.len();
        for index in (0..count).rev() {
            let dropped = formulas.remove(index);
            let is_needed = self.returns_of(formulas.iter().copied()).contains(&dropped);
            if is_needed || self.is_satisfied(&formulas) {
                formulas.insert(index, dropped);
            }
        }
        if formulas.len() < count {
            self.abstract_terms(&mut formulas);
        }
        self.terms().all(formulas)
    }

    fn abstract_terms(&mut self, formulas: &mut Vec<Term>) {
        let terms = &self.theory.terms;
        let subterms = terms.subterms(formulas.iter().copied());
        let mut uses = TermMap::<usize>::default();
        for &argument in subterms.iter().flat_map(|&it| terms.arguments(it).iter()) {
            *uses.entry(argument).or_default() += 1;
        }
        let is_candidate = |it: &Term| {
            terms.sort(*it) != Sort::Bool
                && !terms.arguments(*it).is_empty()
                && (uses[it] > 1 || matches!(terms.op(*it), Op::Apply(_) | Op::Select { .. }))
        };
        let mut candidates: Vec<_> = subterms.into_iter().rev().filter(is_candidate).collect();
        candidates.sort_by_key(|it| uses[it] == 1);
        for term in candidates {
            let terms = self.terms();
            let variable = terms.new_variable(terms.sort(term));
            let general: Vec<_> =
                formulas.iter().map(|&it| terms.instantiate(it, &[term], &[variable])).collect();
            if general != *formulas && !self.is_satisfied(&general) {
                *formulas = general;
            }
        }
    }
}
