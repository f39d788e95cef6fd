//! Shows that a formula cannot hold.

use std::cell::OnceCell;

use num_bigint::BigInt;
use solver::{Answer, Query, Solver, Term};

use crate::induction::Induction;
use crate::instances::Instances;
use crate::{Fact, Theory};

/// How much work one proof may take. It counts steps, so that no verdict depends on load.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Budget {
    /// Z3's steps for one query.
    pub steps: u32,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget { steps: 1_000_000 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// One small query, which settles most of what `Quick` does.
    Glance,
    /// A few unfoldings.
    Quick,
    /// Induction and deeper unfolding, as far as the budget allows.
    Thorough,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Impossible,
    /// The solver has a model, which unfolding further or knowing more might rule out.
    Open,
    OutOfSteps,
    SolverFailed(String),
}

impl From<Answer> for Outcome {
    fn from(answer: Answer) -> Outcome {
        match answer {
            Answer::Unsatisfiable => Outcome::Impossible,
            Answer::Satisfiable(_) => Outcome::Open,
            Answer::OutOfSteps => Outcome::OutOfSteps,
            Answer::Failed(cause) => Outcome::SolverFailed(cause),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Prover<'a> {
    pub solver: &'a Solver,
    pub budget: Budget,
    /// Called between steps. It cancels the proof by unwinding.
    pub checkpoint: &'a dyn Fn(),
    /// Takes the cause of the solver's first failure, which most steps treat as a plain no.
    pub failure: &'a OnceCell<String>,
}

/// Unfolding stops after so many rounds, or when a query has so many assertions.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    unfoldings: usize,
    assertions: usize,
}

const QUICK: Reach = Reach { unfoldings: 2, assertions: 1500 };
pub(crate) const SHALLOW: Reach = Reach { unfoldings: 2, assertions: 200 };
const DEEP: Reach = Reach { unfoldings: 7, assertions: 1500 };

/// Z3 does not count the work of reading a query, which takes seconds for a very large one.
const STEPS_PER_ASSERTION: u32 = 200;
const FEW_ASSERTIONS: u32 = 1_500;

impl Prover<'_> {
    pub fn rule_out(
        &self,
        theory: &mut Theory,
        formula: Term,
        facts: &[Fact],
        effort: Effort,
    ) -> Outcome {
        if formula == Term::FALSE {
            return Outcome::Impossible;
        }
        match effort {
            Effort::Glance => {
                let mut instances = Instances::fewest(theory, formula, facts);
                instances.unfold_once(theory);
                self.ask(theory, &instances.assertions, &[]).into()
            }
            Effort::Quick => self.unfold(theory, formula, facts, QUICK),
            Effort::Thorough => self.rule_out_thoroughly(theory, formula, facts),
        }
    }

    fn rule_out_thoroughly(&self, theory: &mut Theory, formula: Term, facts: &[Fact]) -> Outcome {
        let shallow = self.unfold(theory, formula, facts, SHALLOW);
        let claims = facts.iter().map(|it| it.claim);
        let everything = theory.terms.all(claims.chain([formula]));
        if matches!(shallow, Outcome::Impossible | Outcome::SolverFailed(_)) {
            return shallow;
        }
        let known = theory.lemmas.len();
        let is_proved = !theory.calls([everything]).is_empty()
            && Induction::new(*self, theory, everything).rule_out(formula, facts);
        // What was guessed for this goal would only weigh on other queries.
        theory.lemmas.truncate(known);
        match shallow {
            _ if is_proved => Outcome::Impossible,
            Outcome::Open => self.unfold(theory, formula, facts, DEEP),
            _ => shallow,
        }
    }

    pub(crate) fn unfold(
        &self,
        theory: &mut Theory,
        formula: Term,
        facts: &[Fact],
        reach: Reach,
    ) -> Outcome {
        let mut instances = Instances::of(theory, formula, facts);
        for _ in 0..reach.unfoldings {
            instances.unfold_once(theory);
            let mut answer = self.ask(theory, &instances.assertions, &[]);
            if matches!(answer, Answer::Satisfiable(_))
                && instances.assertions.len() <= QUICK.assertions
                && instances.widen(theory)
            {
                answer = self.ask(theory, &instances.assertions, &[]);
            }
            if !matches!(answer, Answer::Satisfiable(_)) {
                return answer.into();
            }
            if instances.is_complete() || instances.assertions.len() > reach.assertions {
                break;
            }
        }
        Outcome::Open
    }

    /// Whether arithmetic and datatypes alone rule the formula out.
    pub fn is_plainly_impossible(&self, theory: &Theory, formula: Term) -> bool {
        match formula.as_bool() {
            Some(value) => !value,
            None => self.ask(theory, &[formula], &[]) == Answer::Unsatisfiable,
        }
    }

    /// The smallest values of `wanted`, in order, that make a formula without calls hold.
    pub fn smallest_model(
        &self,
        theory: &Theory,
        formula: Term,
        wanted: &[Term],
    ) -> Option<Vec<BigInt>> {
        match self.ask(theory, &[formula], wanted) {
            Answer::Satisfiable(values) => Some(values),
            _ => None,
        }
    }

    pub(crate) fn ask(&self, theory: &Theory, assertions: &[Term], wanted: &[Term]) -> Answer {
        (self.checkpoint)();
        if assertions.len() > (self.budget.steps / STEPS_PER_ASSERTION).max(FEW_ASSERTIONS) as usize
        {
            return Answer::OutOfSteps;
        }
        let query = Query::new(&theory.terms, assertions, wanted, self.budget.steps);
        let answer = self.solver.answer(&query, self.checkpoint);
        if let Answer::Failed(cause) = &answer {
            self.failure.get_or_init(|| cause.clone());
        }
        answer
    }
}
