//! How much an evaluation may do, and what is to blame when it would do more.

use std::fmt;

use haskell::ir::{Claim, Name, Type};
use solver::Term;

use super::{Detail, Evaluated, Event, Machine, Mode};

/// A search that has taken this many steps would take far more at the next depth.
const COSTLY_SEARCH: usize = 30_000;
/// What a search pays for a query, since it may ask one for each of very many paths.
const STEPS_PER_QUERY: usize = 500;
/// One part of the work is to blame for a limit if it alone takes this fraction of it.
const SHARE_TO_BLAME: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limit {
    pub(crate) most: usize,
    pub(crate) of: &'static str,
}

impl Limit {
    /// For one function, with all that it calls.
    pub(crate) const STEPS: Limit = Limit { most: 400_000, of: "steps of evaluation" };
    const TERMS: Limit = Limit { most: 1_000_000, of: "terms" };
    /// Evaluation recurses, and must not run out of stack.
    pub(super) const DEPTH: Limit = Limit { most: 2_000, of: "nested evaluations" };
    pub(crate) const TYPE: Limit = Limit { most: Type::MOST_PARTS, of: "parts" };
    /// After so many steps a proof glosses over the callees that it can, at each level of detail.
    const FOLLOWED_COARSELY: Limit = Limit { most: 4_000, ..Limit::STEPS };
    pub(crate) const FOLLOWED_FINELY: Limit = Limit { most: 60_000, ..Limit::STEPS };
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "the limit of {} {}", self.most, self.of)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Overrun {
    pub(crate) limit: Limit,
    /// `None` if the code as a whole is too much.
    pub(crate) culprit: Option<Culprit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Culprit {
    /// A predicate, by its text.
    Claim(Name),
    /// The smallest values of an argument's type.
    Input,
}

#[derive(Default)]
pub(crate) struct Work {
    steps: usize,
    depth: usize,
    /// The first limit that was passed.
    pub(crate) overrun: Option<Overrun>,
    /// The predicates that a proof cannot show to end.
    pub(crate) possibly_endless: Vec<Name>,
    /// The predicates that a search did not see end, each with the limit at which it gave up.
    pub(crate) unfinished: Vec<(Name, Limit)>,
    /// Where a search has given up on a recursion, since the innermost predicate began.
    pub(super) cut_off: Option<CutOff>,
}

#[derive(Clone, Copy)]
pub(super) enum CutOff {
    /// Other runs may have ended sooner.
    AmongChoices(Limit),
    WithoutChoice(Limit),
}

impl Machine<'_> {
    /// Once this holds, the values given are meaningless, and nothing may be proved from them.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.work.overrun.is_some()
    }

    pub(crate) fn exhaust(&mut self, limit: Limit) {
        self.work.overrun.get_or_insert(Overrun { limit, culprit: None });
    }

    pub(crate) fn is_worth_deepening(&self) -> bool {
        self.was_cut_off && self.work.steps < COSTLY_SEARCH
    }

    /// Whether this proof should stop following what it can treat as unseen.
    pub(crate) fn is_weary(&self) -> bool {
        match self.mode {
            Mode::Prove(Detail::Coarse) => self.work.steps > Limit::FOLLOWED_COARSELY.most,
            Mode::Prove(_) => self.work.steps > Limit::FOLLOWED_FINELY.most,
            Mode::Search { .. } | Mode::Replay { .. } => false,
        }
    }

    /// Whether the condition plainly cannot hold. Past a limit nothing matters, and nothing is asked.
    pub(crate) fn rules_out(&mut self, condition: Term) -> bool {
        if !self.is_proving() && condition.as_bool().is_none() {
            self.work.steps += STEPS_PER_QUERY;
            if self.work.steps > Limit::STEPS.most {
                self.exhaust(Limit::STEPS);
            }
        }
        self.is_exhausted() || self.prover.is_plainly_impossible(&self.theory, condition)
    }

    /// Takes one step one level deeper, if the limits allow.
    pub(crate) fn descend<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.work.steps += 1;
        if self.work.steps.is_multiple_of(1024) {
            (self.prover.checkpoint)();
            if self.work.steps > Limit::STEPS.most {
                self.exhaust(Limit::STEPS);
            }
        }
        // At every step, since one that takes a choice of values apart may double them.
        if self.theory.terms.count() > Limit::TERMS.most {
            self.exhaust(Limit::TERMS);
        }
        if self.work.depth >= Limit::DEPTH.most {
            self.exhaust(Limit::DEPTH);
        }
        if self.is_exhausted() {
            return None;
        }
        self.work.depth += 1;
        let result = step(self);
        self.work.depth -= 1;
        Some(result)
    }

    /// Runs a part of the work, and blames it for a limit that it does much to pass.
    pub(crate) fn blaming<T>(&mut self, culprit: Culprit, run: impl FnOnce(&mut Self) -> T) -> T {
        let (was_exhausted, steps) = (self.is_exhausted(), self.work.steps);
        let terms = self.theory.terms.count();
        let result = run(self);
        if let Some(overrun) = self.work.overrun.as_mut().filter(|_| !was_exhausted) {
            let share = match overrun.limit {
                Limit::STEPS => self.work.steps - steps,
                Limit::TERMS => self.theory.terms.count() - terms,
                Limit::DEPTH => Limit::DEPTH.most - self.work.depth,
                limit => limit.most,
            };
            if share * SHARE_TO_BLAME > overrun.limit.most {
                overrun.culprit.get_or_insert(culprit);
            }
        }
        result
    }

    /// Evaluates the predicate of an annotation, and notes if it may never end.
    pub(super) fn predicate(&mut self, claim: &Claim, env: &super::Env) -> Evaluated {
        self.work.cut_off = None;
        let culprit = Culprit::Claim(claim.text.clone());
        let evaluated = self.blaming(culprit, |it| it.evaluate(claim.predicate, env));
        let (status, text) = (&evaluated.status, claim.text.clone());
        let never_returns =
            status.passes() == Term::FALSE && self.when(status, Event::spoils_value) == Term::FALSE;
        match self.work.cut_off.take() {
            Some(CutOff::WithoutChoice(limit)) => self.work.unfinished.push((text, limit)),
            Some(CutOff::AmongChoices(limit)) if never_returns => {
                self.work.unfinished.push((text, limit))
            }
            _ if self.is_proving() && status.loops() != Term::FALSE => {
                self.work.possibly_endless.push(text)
            }
            _ => {}
        }
        evaluated
    }
}
