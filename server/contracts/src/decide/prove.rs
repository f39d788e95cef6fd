//! Rules out the goals of each target.

use prover::{Effort, Outcome};
use solver::Term;

use super::{Conclusion, Doubt, Question, Report};
use crate::evaluate::Machine;
use crate::explore::{Explorer, Goal, Problem, Target};

/// In terms.
const LONG_PATH: usize = 100;
const LONGEST_PATH: usize = 1_000;
const LARGE_THEORY: usize = 10_000;

impl Question<'_> {
    pub(super) fn prove(
        &self,
        explorer: &mut Explorer<'_>,
        targets: &[Target],
        effort: Effort,
        report: &mut Report,
    ) {
        for target in targets {
            let mut goals = Vec::new();
            for goal in explorer.found.goals.iter_mut().filter(|it| it.target == *target) {
                self.learn_steps(&mut explorer.machine, goal);
                goals.push(goal.clone());
            }
            goals.retain_mut(|goal| !self.holds_on_any_path(&mut explorer.machine, goal));
            let conclusion = match self.first_open(explorer, &goals, effort) {
                None => Conclusion::Verified,
                Some((goal, outcome)) => {
                    Conclusion::Unknown(Doubt::about(explorer, goal, &outcome))
                }
            };
            if conclusion == Conclusion::Verified {
                report.reliances.extend(
                    explorer.found.reliances.iter().filter(|it| it.target == *target).cloned(),
                );
            }
            report.conclude(target, conclusion);
        }
        report.used_rigid_method |= explorer.machine.contracts.used_rigid_method;
        report.used_hypothesis |= explorer.machine.contracts.used_hypothesis;
    }

    /// Adds to the goal the last point on its way at which the invariant is shown to hold.
    /// The steps are used up, so that a later attempt does not repeat them.
    fn learn_steps(&self, machine: &mut Machine<'_>, goal: &mut Goal) {
        let mut latest = Term::FALSE;
        for step in std::mem::take(&mut goal.steps.failures) {
            let terms = machine.terms();
            let failure = terms.all(goal.steps.premises.iter().copied().chain([step]));
            let failure = terms.and_not(failure, latest);
            let outcome =
                self.prover.rule_out(&mut machine.theory, failure, &machine.facts, Effort::Quick);
            match outcome {
                Outcome::Impossible => latest = step,
                Outcome::Open => {}
                Outcome::OutOfSteps | Outcome::SolverFailed(_) => break,
            }
        }
        goal.failure = machine.terms().and_not(goal.failure, latest);
    }

    /// How a large function reaches a goal seldom matters, and would be most of the query. A way
    /// that is too long for the solver is dropped for good.
    fn holds_on_any_path(&self, machine: &mut Machine<'_>, goal: &mut Goal) -> bool {
        let length = machine.terms().subterms([goal.path]).len();
        if length < LONG_PATH || is_escape_in_large_theory(machine, goal) {
            return false;
        }
        let failure = goal.failure_on_any_path(machine.terms());
        if length > LONGEST_PATH {
            goal.failure = failure;
            return false;
        }
        self.prover.rule_out(&mut machine.theory, failure, &[], Effort::Quick)
            == Outcome::Impossible
    }

    /// Each goal may take the ones before it as proved.
    fn first_open<'g>(
        &self,
        explorer: &mut Explorer<'_>,
        goals: &'g [Goal],
        effort: Effort,
    ) -> Option<(&'g Goal, Outcome)> {
        let machine = &mut explorer.machine;
        if goals.iter().all(|it| is_escape_in_large_theory(machine, it)) {
            let is_open =
                |goal: &&Goal| !self.prover.is_plainly_impossible(&machine.theory, goal.failure);
            return goals.iter().find(is_open).map(|it| (it, Outcome::Open));
        }
        if effort != Effort::Thorough {
            let any = machine.terms().any(goals.iter().map(|it| it.failure));
            let outcome = self.prover.rule_out(&mut machine.theory, any, &machine.facts, effort);
            return goals
                .first()
                .filter(|_| outcome != Outcome::Impossible)
                .map(|it| (it, outcome));
        }
        let mut earlier = Term::FALSE;
        for goal in goals {
            // Only a fault can tell a later goal anything, such as that a call returns.
            let failure = machine.terms().and_not(goal.failure, earlier);
            match self.prover.rule_out(&mut machine.theory, failure, &machine.facts, effort) {
                Outcome::Impossible => {}
                outcome => return Some((goal, outcome)),
            }
            if !matches!(goal.problem, Problem::Invariant { .. } | Problem::Initial { .. }) {
                earlier = machine.terms().or(earlier, goal.failure);
            }
        }
        None
    }
}

/// Only a path that is never taken rules out an escape. To unfold every call on the paths of a
/// large function takes many seconds for each, and hardly ever shows that.
fn is_escape_in_large_theory(machine: &Machine<'_>, goal: &Goal) -> bool {
    goal.target.kind.is_none()
        && matches!(goal.problem, Problem::Obstacle { .. })
        && machine.theory.terms.count() > LARGE_THEORY
}
