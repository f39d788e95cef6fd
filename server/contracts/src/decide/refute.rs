//! Finds the smallest inputs on which a goal fails, and runs the code on them to see it fail.

use std::rc::Rc;

use prover::certainly;
use solver::{Sort, Term};

use super::{Conclusion, Doubt, Question, Report, Violation};
use crate::evaluate::{Assignment, Decides, Mode};
use crate::explore::{Explorer, Goal, Problem, Target};

impl Question<'_> {
    /// Gives whether a deeper search could find more.
    pub(super) fn refute(&self, report: &mut Report, depths: &[u32]) -> bool {
        for &depth in depths {
            let open = report.open();
            let is_escape = |target: &Target| matches!(report.conclusion(target), Some(Conclusion::Unknown(Doubt { problem: None, .. })) if target.kind.is_none());
            if open.iter().all(is_escape) {
                return false;
            }
            let mut search = self.explore(Mode::Search { depth });
            if search.machine.is_exhausted() {
                return false;
            }
            // A search follows actions through lists and the like, to transactions that a proof loses.
            let mut unvisited = search.found.targets.clone();
            unvisited.retain(|it| {
                open.iter().any(|open| open.kind.is_none()) && report.conclusion(it).is_none()
            });
            for target in open.iter().chain(&unvisited) {
                let violations = self.violations(&mut search, target, depth);
                if violations.is_empty() {
                    continue;
                }
                report.conclude(target, Conclusion::Violated(violations));
            }
            if !search.machine.is_worth_deepening() {
                return false;
            }
        }
        true
    }

    fn violations(&self, search: &mut Explorer<'_>, target: &Target, depth: u32) -> Vec<Violation> {
        let mut found: Vec<Violation> = Vec::new();
        loop {
            let is_wanted = |goal: &&Goal| {
                goal.target == *target
                    && goal.is_refutable
                    && found.iter().all(|it| !is_same_fault(&it.problem, &goal.problem))
            };
            let failures: Vec<_> =
                search.found.goals.iter().filter(is_wanted).map(|goal| goal.failure).collect();
            let Some(assignment) = self.smallest_inputs(search, failures) else { return found };
            let mut replay = self.explore(Mode::Replay { depth, assignment: Rc::new(assignment) });
            let goals: Vec<_> = replay.found.goals.iter().filter(is_wanted).cloned().collect();
            let failed = goals
                .into_iter()
                .find(|goal| certainly(&mut replay.machine.theory, goal.failure) == Term::TRUE);
            let Some(goal) = failed.filter(|_| !replay.machine.is_exhausted()) else {
                return found;
            };
            found.push(Violation {
                counterexample: replay.counterexample(&goal),
                problem: goal.problem,
                via: goal.via,
            });
        }
    }

    /// Smallest in shape, then in the largest number, then in each number in turn.
    fn smallest_inputs(
        &self,
        search: &mut Explorer<'_>,
        failures: Vec<Term>,
    ) -> Option<Assignment> {
        let machine = &mut search.machine;
        let any = machine.terms().any(failures);
        let failure = certainly(&mut machine.theory, any);
        if failure == Term::FALSE {
            return None;
        }
        let terms = &mut machine.theory.terms;
        let mentioned: solver::TermSet = terms.variables([failure]).into_iter().collect();
        let choices =
            machine.inputs.choices.iter().filter(|(_, variable, _)| mentioned.contains(variable));
        let (shapes, numbers): (Vec<_>, Vec<_>) =
            choices.partition(|&&(.., decides)| decides == Decides::Shape);
        let largest = terms.new_variable(Sort::Int);
        let smallest = terms.scale(largest, -1);
        let mut constraints = vec![failure];
        for &&(_, number, _) in &numbers {
            constraints.extend([terms.at_most(smallest, number), terms.at_most(number, largest)]);
        }
        let keyed = |choices: &[&(_, Term, _)]| {
            choices.iter().map(|&&(key, variable, _)| (Some(key), variable)).collect::<Vec<_>>()
        };
        let (keys, wanted): (Vec<_>, Vec<_>) =
            [keyed(&shapes), vec![(None, largest)], keyed(&numbers)].concat().into_iter().unzip();
        let formula = terms.all(constraints);
        let values = self.prover.smallest_model(&machine.theory, formula, &wanted)?;
        Some(keys.into_iter().zip(values).filter_map(|(key, value)| Some((key?, value))).collect())
    }
}

/// One fault gives one diagnostic, however many invariants or claims it breaks.
fn is_same_fault(first: &Problem, second: &Problem) -> bool {
    match (first, second) {
        (Problem::Crash { site: a, .. }, Problem::Crash { site: b, .. })
        | (Problem::Precondition { site: a, .. }, Problem::Precondition { site: b, .. }) => a == b,
        _ => std::mem::discriminant(first) == std::mem::discriminant(second),
    }
}
