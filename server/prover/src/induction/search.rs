//! Structural induction: simplify, split cases, generalise, and split the variable that blocks.

use solver::{Op, Sort, Term, Terms};

use super::Induction;
use super::sequent::Sequent;
use super::simplify::{Unfolding, unfold, whole_of};

const MOST_ASSUMPTIONS: usize = 40;
const VARIABLES_TRIED: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Means {
    Splitting,
    Generalising,
}

/// Why a case was not closed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failure {
    Stuck,
    /// A sample satisfies it, so no other way will close it either.
    Satisfied,
}

type Attempt = Result<(), Failure>;

impl Induction<'_> {
    /// `splits` bounds the variables that are split on the way to any one case.
    pub(super) fn close(&mut self, mut sequent: Sequent, splits: u32, means: Means) -> Attempt {
        self.spend(1);
        self.normalise(&mut sequent);
        if sequent.assumptions.contains(&Term::FALSE) {
            return Ok(());
        }
        if self.is_spent() || sequent.assumptions.len() > MOST_ASSUMPTIONS {
            return Err(Failure::Stuck);
        }
        if self.has_example(&sequent.assumptions) {
            return Err(Failure::Satisfied);
        }
        self.recall(&mut sequent);
        if self.is_contradictory(&[&sequent.assumptions[..], &sequent.known].concat()) {
            return Ok(());
        }
        if let Some(cases) = cases(self.terms(), &sequent.assumptions) {
            // The cases may need each other's hypotheses.
            if !sequent.has_hypotheses() && sequent.assumptions.len() < 4 {
                match self.split_blockers(&sequent, splits.min(1), Means::Splitting) {
                    Err(Failure::Stuck) => {}
                    settled => return settled,
                }
            }
            return cases
                .into_iter()
                .try_for_each(|it| self.close(sequent.assuming(it), splits, means));
        }
        self.note_stuck(&sequent.assumptions);
        if means == Means::Generalising && self.close_by_generalising(&sequent) {
            return Ok(());
        }
        self.split_blockers(&sequent, splits, means)
    }

    fn split_blockers(&mut self, sequent: &Sequent, splits: u32, means: Means) -> Attempt {
        let Some(splits) = splits.checked_sub(1) else { return Err(Failure::Stuck) };
        for blocker in self.blockers(&sequent.assumptions) {
            // The test of a conditional can block too, and it has no constructors to split on.
            let Sort::Data(datatype) = self.terms().sort(blocker) else { continue };
            let is_variable = self.is_variable(blocker);
            let general =
                if is_variable { self.with_hypothesis(sequent, blocker) } else { sequent.clone() };
            let attempt = self.shapes(datatype).into_iter().try_for_each(|shape| {
                let mut case = general.clone();
                if is_variable {
                    case.replace(self.terms(), blocker, shape);
                } else {
                    case.assumptions.push(self.terms().equal(blocker, shape));
                }
                self.close(case, splits, means)
            });
            if attempt != Err(Failure::Stuck) || self.is_spent() {
                return attempt;
            }
        }
        Err(Failure::Stuck)
    }

    /// The terms whose constructors would let the most calls unfold, variables first.
    fn blockers(&mut self, assumptions: &[Term]) -> Vec<Term> {
        let mut votes: Vec<(Term, i32)> = Vec::new();
        let mut vote = |term, weight| match votes.iter_mut().find(|(it, _)| *it == term) {
            Some((_, total)) => *total += weight,
            None => votes.push((term, weight)),
        };
        let (mut passengers, mut other) = (Vec::new(), None);
        for term in self.theory.terms.subterms(assumptions.iter().copied()) {
            let arguments = self.terms().arguments(term).clone();
            let blockers = match (unfold(self.theory, term), self.theory.terms.op(term)) {
                (_, Op::Select { .. }) => vec![whole_of(&self.theory.terms, term)],
                (Unfolding::Blocked(blockers), _) => blockers,
                (Unfolding::To(_), _) => continue,
            };
            for (position, &blocker) in blockers.iter().enumerate() {
                if self.is_variable(blocker) {
                    vote(blocker, if position == 0 { 4 } else { 2 });
                } else if self.theory.callee(blocker).is_none() || !arguments.contains(&blocker) {
                    other = other.or(Some(blocker));
                }
            }
            if self.theory.callee(term).is_some() {
                passengers.extend(arguments.iter().filter(|it| !blockers.contains(it)));
            }
        }
        // Splitting an argument that is only carried along gets in the way of the hypothesis.
        let is_carried = |term: &Term| passengers.contains(term);
        votes.sort_by_key(|(term, total)| (is_carried(term), -total));
        votes.into_iter().map(|(term, _)| term).take(VARIABLES_TRIED).chain(other).collect()
    }
}

/// Formulas of which one must hold, each of which removes a connective from the assumptions.
fn cases(terms: &mut Terms, assumptions: &[Term]) -> Option<Vec<Term>> {
    let subterms = terms.subterms(assumptions.iter().copied());
    let is_compound = |terms: &Terms, it: Term| {
        *terms.op(terms.negated(it).unwrap_or(it)) == Op::And && terms.sort(it) == Sort::Bool
    };
    let conditional = subterms.iter().find_map(|&it| terms.as_ite(it)).map(|[it, ..]| it);
    if conditional.is_none()
        && let Some(&disjunction) = assumptions.iter().find(|&&it| is_compound(terms, it))
    {
        let denied = terms.conjuncts(terms.negated(disjunction)?);
        return Some(denied.into_iter().map(|it| terms.not(it)).collect());
    }
    let mut atom = conditional.or(subterms.into_iter().find(|&it| is_compound(terms, it)))?;
    while matches!(terms.op(atom), Op::And | Op::Not) {
        atom = terms.arguments(atom)[0];
    }
    Some(vec![atom, terms.not(atom)])
}
