//! Proves the claims, and finds which of the others each one needs.

use std::collections::BTreeMap;

use haskell::ir::DefId;
use prover::Effort;

use super::{ClaimId, Claims, Trial};
use crate::decide::Question;
use crate::evaluate::{Detail, Mode};
use crate::explore::{Explorer, Root};

impl Trial<'_> {
    /// Each claim that is proved when all are assumed, with those that its own proof assumes.
    pub fn supports(&self, functions: &[DefId]) -> BTreeMap<ClaimId, Claims> {
        let all = self.claims();
        let mut supports: BTreeMap<_, _> = all.iter().map(|&it| (it, Claims::from([it]))).collect();
        for root in self.initial_states().chain(functions.iter().copied().map(Root::Function)) {
            self.ask(root, |question| {
                let coarse = self.explore(question, Mode::Prove(Detail::Coarse));
                let mut proofs = Proofs { trial: self, question, coarse, fine: None };
                supports.retain(|&claim, needed| proofs.support(claim, needed, &all));
            });
        }
        supports
    }
}

struct Proofs<'a, 'q> {
    trial: &'a Trial<'a>,
    question: &'a Question<'q>,
    coarse: Explorer<'q>,
    fine: Option<Explorer<'q>>,
}

impl Proofs<'_, '_> {
    /// Adds to `needed` what the proof takes, and gives whether there is one.
    fn support(&mut self, claim: ClaimId, needed: &mut Claims, all: &Claims) -> bool {
        if self.proves(claim, needed, Effort::Quick) {
            return true;
        }
        let mut efforts = [Effort::Quick, Effort::Thorough].into_iter();
        let Some(effort) = efforts.find(|&it| self.proves(claim, all, it)) else { return false };
        let mut assumed = all.clone();
        if effort == Effort::Quick {
            for other in Vec::from_iter(all.difference(needed)).into_iter().rev() {
                assumed.remove(other);
                if !self.proves(claim, &assumed, effort) {
                    assumed.insert(*other);
                }
            }
        } else if needed == all || self.proves(claim, needed, effort) {
            // An induction that fails is too slow to try for each of the others.
            return true;
        }
        *needed = assumed;
        true
    }

    fn proves(&mut self, claim: ClaimId, assumed: &Claims, effort: Effort) -> bool {
        let question = self.question;
        let explorer = match effort {
            Effort::Glance | Effort::Quick => &mut self.coarse,
            Effort::Thorough => self.fine.get_or_insert_with(|| {
                let mut fine = self.trial.explore(question, Mode::Prove(Detail::Fine));
                (question.lemmas)().into_iter().for_each(|it| fine.machine.state_lemma(it));
                fine
            }),
        };
        let mut setting = self.trial.setting(explorer, assumed);
        let goals = explorer.found.goals.iter().filter(|it| self.trial.claim_of(it) == Some(claim));
        let failures: Vec<_> = goals.map(|it| it.failure).collect();
        !explorer.machine.is_exhausted()
            && failures.into_iter().all(|failure| {
                let failure = explorer.machine.terms().substitute(failure, &mut setting);
                self.trial.is_ruled_out(question, explorer, failure, effort)
            })
    }
}
