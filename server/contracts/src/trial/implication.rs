//! Drops the claims that say nothing new.

use haskell::ir::DefId;
use prover::Effort;

use super::{ClaimId, Claims, Trial};
use crate::decide::Question;
use crate::evaluate::{Detail, Mode};
use crate::explore::Root;

/// What may imply a claim, besides the invariants that are not on trial.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Premises {
    Settled,
    /// Of two that say the same, the later one goes.
    AllOthers(Effort),
}

impl Trial<'_> {
    /// The claims, less each one that follows from the premises. Those that are `settled` stay.
    pub fn independent(&self, makers: &[DefId], settled: &Claims, premises: Premises) -> Claims {
        let mut roots = self.initial_states().chain(makers.iter().copied().map(Root::Function));
        let in_root = |root| self.ask(root, |it| self.independent_in(it, settled, premises));
        roots.find_map(in_root).unwrap_or_default()
    }

    /// `None` if this root does not bring the claims into force.
    fn independent_in(
        &self,
        question: &Question<'_>,
        settled: &Claims,
        premises: Premises,
    ) -> Option<Claims> {
        let is_thorough = premises == Premises::AllOthers(Effort::Thorough);
        let detail = if is_thorough { Detail::Fine } else { Detail::Coarse };
        let mut explorer = self.explore(question, Mode::Prove(detail));
        let truths = explorer.truths().into_iter();
        let truths: Vec<_> = truths.map(|(site, truth)| (self.claim_at(site), truth)).collect();
        let mut left: Claims = truths.iter().filter_map(|(claim, _)| *claim).collect();
        if left.is_empty() || explorer.machine.is_exhausted() {
            return None;
        }
        for claim in Vec::from_iter(left.difference(settled).copied()).into_iter().rev() {
            let (assumed, effort) = match premises {
                Premises::Settled => (settled, Effort::Quick),
                Premises::AllOthers(effort) => (&left, effort),
            };
            let is_assumed = |other: &ClaimId| assumed.contains(other);
            let parts = truths.iter().filter_map(|(other, truth)| match other {
                Some(other) if *other == claim => Some(truth.fails),
                _ => other.as_ref().is_none_or(is_assumed).then_some(truth.assumed),
            });
            let alone_fails = explorer.machine.terms().all(parts);
            if self.is_ruled_out(question, &mut explorer, alone_fails, effort) {
                left.remove(&claim);
            }
        }
        Some(left)
    }
}
