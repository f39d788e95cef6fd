//! Drops the claims that cheap means show to fail.
//!
//! As in Flanagan and Leino's Houdini, all that are left are assumed together, so those that
//! need one another survive. One query of a bounded search drops many at once.

use std::collections::BTreeMap;

use haskell::ir::DefId;
use num_traits::Zero;
use prover::{Effort, Prover, certainly};
use solver::{Answer, Query, Term};

use super::{ClaimId, Claims, Trial};
use crate::decide::Question;
use crate::evaluate::{Detail, Mode};
use crate::explore::{Explorer, Problem, Root, Target};

/// A run that exists is found soon. To show that there is none is left to the proof.
const SHARE_FOR_A_SEARCH: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Construction,
    Transaction,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Means {
    Search { depth: u32 },
    Proof,
}

impl Means {
    /// A proof that assumes many claims is slow, so it comes last.
    pub const IN_ORDER: [Means; 3] =
        [Means::Search { depth: 1 }, Means::Search { depth: 2 }, Means::Proof];
}

impl Trial<'_> {
    /// No claim is assumed here, since they contradict one another.
    pub fn sift_initial_states(&self, functions: &[DefId], means: Means) -> Claims {
        let roots = self.initial_states().chain(functions.iter().copied().map(Root::Function));
        self.sift(roots, Step::Construction, means)
    }

    pub fn sift_transactions(&self, functions: &[DefId], means: Means) -> Claims {
        self.sift(functions.iter().copied().map(Root::Function), Step::Transaction, means)
    }

    /// What it drops was assumed of the others, so it is to be repeated with what is left.
    fn sift(&self, roots: impl Iterator<Item = Root>, step: Step, means: Means) -> Claims {
        let mut left = self.claims();
        for root in roots {
            self.ask(root, |question| {
                let sieve = Sieve { trial: self, question, step };
                match means {
                    Means::Search { depth } => sieve.by_search(depth, &mut left),
                    Means::Proof => sieve.by_proof(&mut left),
                }
            });
            // Every claim in the text is evaluated, dropped or not.
            if left.is_empty() || left.len() * 2 < self.claims.len() {
                break;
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
    fn by_search(&self, depth: u32, left: &mut Claims) {
        let mut search = self.trial.explore(self.question, Mode::Search { depth });
        for target in search.found.targets.clone() {
            while self.drop_refuted(&mut search, &target, left) {}
        }
    }

    fn by_proof(&self, left: &mut Claims) {
        let mut proof = self.trial.explore(self.question, Mode::Prove(Detail::Coarse));
        if proof.machine.is_exhausted() {
            self.trial.allowance.use_up();
            return left.clear();
        }
        for target in proof.found.targets.clone() {
            let mut failures = self.failures(&mut proof, &target, left);
            failures.retain(|&(claim, _)| !self.trial.is_inductive(claim));
            self.drop_unproven(&mut proof, &failures, left);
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
        self.trial.is_ruled_out(self.question, proof, any, Effort::Quick)
    }

    /// Drops as many as one run can break, and gives whether there were any.
    fn drop_refuted(&self, search: &mut Explorer<'_>, target: &Target, left: &mut Claims) -> bool {
        if search.machine.is_exhausted() || self.trial.allowance.is_spent() {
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
        // What is left in the end does not depend on which run is found first.
        let Prover { solver, budget, checkpoint, .. } = self.question.prover;
        let steps = budget.steps.div_ceil(SHARE_FOR_A_SEARCH);
        let query = Query::new(&theory.terms, &[any], &marks, steps).with_any_values();
        self.trial.allowance.spend(theory.terms.subterms([any]).len());
        let Answer::Satisfiable(marks) = solver.answer(&query, checkpoint) else { return false };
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
