//! Drops the claims that cheap means show to fail.
//!
//! As in Flanagan and Leino's Houdini, all that are left are assumed together, so those that
//! need one another survive. One query of a bounded search drops many at once.

use std::collections::BTreeMap;

use haskell::ir::DefId;
use num_traits::Zero;
use prover::{Effort, certainly};
use solver::Term;

use super::{ClaimId, Claims, Trial, explore, is_ruled_out};
use crate::decide::Question;
use crate::evaluate::{Detail, Mode};
use crate::explore::{Explorer, Problem, Root, Target};

const SEARCH_DEPTH: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Construction,
    Transaction,
}

impl Trial<'_> {
    /// The claims that may hold initially. None is assumed, since they contradict one another.
    pub fn sift_initial_states(&self, functions: &[DefId]) -> Claims {
        let roots = self.initial_states().chain(functions.iter().copied().map(Root::Function));
        self.sift(roots, Step::Construction)
    }

    /// One pass. What a later function drops may have been assumed in an earlier one.
    pub fn sift_transactions(&self, functions: &[DefId]) -> Claims {
        self.sift(functions.iter().copied().map(Root::Function), Step::Transaction)
    }

    fn sift(&self, roots: impl Iterator<Item = Root>, step: Step) -> Claims {
        let mut left = self.claims();
        for root in roots {
            if !left.is_empty() {
                self.ask(root, |question| Sieve { trial: self, question, step }.run(&mut left));
            }
        }
        left
    }
}

struct Sieve<'a, 'q> {
    trial: &'a Trial<'a>,
    question: &'a Question<'q>,
    step: Step,
}

impl Sieve<'_, '_> {
    fn run(&self, left: &mut Claims) {
        let mut proof = explore(self.question, Mode::Prove(Detail::Coarse));
        if proof.machine.is_exhausted() {
            return left.clear();
        }
        let mut search = None;
        loop {
            let count = left.len();
            for target in proof.found.targets.clone() {
                let mut failures = self.failures(&mut proof, &target, left);
                failures.retain(|&(claim, it)| it != Term::TRUE || !left.remove(&claim));
                if self.are_ruled_out(&mut proof, &failures) {
                    continue;
                }
                let search = search.get_or_insert_with(|| {
                    explore(self.question, Mode::Search { depth: SEARCH_DEPTH })
                });
                while self.drop_refuted(search, &target, left) {}
                let mut failures = self.failures(&mut proof, &target, left);
                failures.retain(|&(claim, _)| !self.trial.is_inductive(claim));
                self.drop_unproven(&mut proof, &failures, left);
            }
            if left.len() == count || self.step == Step::Construction {
                return;
            }
        }
    }

    /// When each claim that is left fails at the target.
    fn failures(
        &self,
        explorer: &mut Explorer<'_>,
        target: &Target,
        left: &Claims,
    ) -> Vec<(ClaimId, Term)> {
        let mut setting = match self.step {
            Step::Construction => self.trial.setting(explorer, &Claims::new()),
            Step::Transaction => self.trial.setting(explorer, left),
        };
        let (terms, mut failures) = (explorer.machine.terms(), BTreeMap::new());
        for goal in explorer.found.goals.iter().filter(|it| it.target == *target) {
            let is_initial = matches!(goal.problem, Problem::Initial { .. });
            if let Some(claim) = self.trial.claim_of(goal).filter(|it| left.contains(it))
                && is_initial == (self.step == Step::Construction)
            {
                let own = terms.substitute(goal.failure, &mut setting);
                let any = failures.entry(claim).or_insert(Term::FALSE);
                *any = terms.or(*any, own);
            }
        }
        failures.into_iter().filter(|&(_, it)| it != Term::FALSE).collect()
    }

    fn are_ruled_out(&self, proof: &mut Explorer<'_>, failures: &[(ClaimId, Term)]) -> bool {
        let any = proof.machine.terms().any(failures.iter().map(|&(_, it)| it));
        is_ruled_out(self.question, proof, any, Effort::Quick)
    }

    /// Drops as many as one run can break, and gives whether there were any.
    fn drop_refuted(&self, search: &mut Explorer<'_>, target: &Target, left: &mut Claims) -> bool {
        if search.machine.is_exhausted() {
            return false;
        }
        let (claims, failures): (Vec<_>, Vec<_>) =
            self.failures(search, target, left).into_iter().unzip();
        let theory = &mut search.machine.theory;
        let failures: Vec<_> = failures.into_iter().map(|it| certainly(theory, it)).collect();
        let [broken, kept] = [0, 1].map(|it| theory.terms.number(it));
        let marks: Vec<_> = failures.iter().map(|&it| theory.terms.ite(it, broken, kept)).collect();
        let any = theory.terms.any(failures);
        if any == Term::FALSE {
            return false;
        }
        let marks = self.question.prover.smallest_model(theory, any, &marks).unwrap_or_default();
        let refuted = claims.iter().zip(marks).filter(|(_, mark)| mark.is_zero());
        refuted.filter(|(claim, _)| left.remove(claim)).count() > 0
    }

    fn drop_unproven(
        &self,
        proof: &mut Explorer<'_>,
        failures: &[(ClaimId, Term)],
        left: &mut Claims,
    ) {
        match failures {
            _ if self.are_ruled_out(proof, failures) => {}
            [(only, _)] => _ = left.remove(only),
            _ => {
                let (first, second) = failures.split_at(failures.len() / 2);
                self.drop_unproven(proof, first, left);
                self.drop_unproven(proof, second, left);
            }
        }
    }
}
