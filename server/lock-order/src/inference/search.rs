//! Searches the choices, by conflict-directed backjumping over whole attempts.

use std::collections::BTreeSet;

use super::failures::{self, Explained};
use super::solver::{ReasonId, Solver};
use super::{Constraint, Effort, Scope, Solution};

const BASE_STEPS: usize = 50_000_000;
const STEPS_PER_ITEM: usize = 256;
/// What the attempts after the first may take together.
const SEARCH_STEPS: usize = 10_000_000;
const MIN_ATTEMPTS: usize = 8;
const STEPS_BETWEEN_POLLS: usize = 1 << 16;

pub(super) struct OutOfBudget;

pub(super) struct Budget<'a> {
    left: usize,
    poll: &'a dyn Fn(),
}

impl Budget<'_> {
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), OutOfBudget> {
        let left = self.left.checked_sub(steps).ok_or(OutOfBudget)?;
        if left / STEPS_BETWEEN_POLLS != self.left / STEPS_BETWEEN_POLLS {
            (self.poll)();
        }
        self.left = left;
        Ok(())
    }
}

/// `poll` is called now and then, and may cancel the work by unwinding.
pub fn solve(scopes: &[Scope<'_>], poll: &dyn Fn()) -> Solution {
    let allowed = BASE_STEPS + STEPS_PER_ITEM * size(scopes);
    let mut budget = Budget { left: allowed, poll };
    let mut search = Search::default();
    // If no attempt succeeds, the one with the fewest failures explains best what is wrong.
    let mut best = match attempt(scopes, &mut budget, &mut search) {
        Ok(solution) => solution,
        Err(solution) => return solution,
    };
    budget.left = SEARCH_STEPS.max((allowed - budget.left) * MIN_ATTEMPTS);
    while !search.is_over {
        match attempt(scopes, &mut budget, &mut search) {
            Ok(solution) if solution.failures.len() < best.failures.len() => best = solution,
            Ok(_) => {}
            Err(_) => return Solution { effort: Effort::ChoicesLeft, ..best },
        }
    }
    best
}

/// An attempt that runs out of budget gives what it has as the error.
fn attempt<'a>(
    scopes: &'a [Scope<'a>],
    budget: &mut Budget<'a>,
    search: &mut Search,
) -> Result<Solution, Solution> {
    let mut solver = Solver::new(scopes, budget);
    let finished = solver.run(&search.decisions);
    let explained = failures::explain(&solver);
    if finished.is_err() {
        let effort = Effort::Unfinished(solver.reasons.last().map(|reason| reason.site));
        return Err(Solution { effort, ..solution(scopes, &solver, explained) });
    }
    search.is_over = !search.advance(&solver, &explained);
    Ok(solution(scopes, &solver, explained))
}

fn size(scopes: &[Scope<'_>]) -> usize {
    let weight = |constraint: &Constraint| match constraint {
        Constraint::Acquire { .. } => 1,
        Constraint::Apply { count, .. } | Constraint::Equal { count, .. } => 1 + count,
    };
    let weights = |scope: &Scope<'_>| scope.constraints.iter().map(weight).sum::<usize>();
    scopes.iter().map(|scope| scope.binders.len() + weights(scope)).sum()
}

fn solution(scopes: &[Scope<'_>], solver: &Solver<'_, '_>, explained: Vec<Explained>) -> Solution {
    let needs = solver.edges.iter().map(|&edge| solver.need(edge));
    let mut edges: Vec<_> = needs.map(|it| (it.before.scope, it.before.id, it.after.id)).collect();
    edges.sort_unstable();
    Solution {
        failures: explained.into_iter().map(|it| it.failure).collect(),
        effort: Effort::Complete,
        edges,
        lock_counts: scopes.iter().map(|scope| scope.binders.len() as u32).collect(),
    }
}

/// Positions in the trail of choices.
type Conflict = BTreeSet<u32>;

#[derive(Default)]
struct Search {
    decisions: Vec<usize>,
    /// For each decision, the earlier ones that made its other ways fail.
    conflicts: Vec<Conflict>,
    is_over: bool,
}

impl Search {
    /// Moves on to the next decisions that could mend a failure, if there are any.
    fn advance(&mut self, solver: &Solver<'_, '_>, failures: &[Explained]) -> bool {
        if solver.trail.is_empty() {
            return false;
        }
        let latest = latest_choices(solver);
        let latest_of =
            |it: &Explained| it.reasons.iter().filter_map(|&r| latest[r as usize]).max();
        let mendable = failures.iter().filter_map(|it| Some((latest_of(it)?, it)));
        let Some((_, failure)) = mendable.min_by_key(|it| it.0) else { return false };

        self.conflicts.resize(solver.trail.len(), Conflict::new());
        let mut conflict = choices_behind(solver, &latest, failure.reasons.clone());
        while let Some(culprit) = conflict.pop_last().map(|it| it as usize) {
            let decision = &solver.trail[culprit];
            self.conflicts.truncate(culprit + 1);
            self.conflicts[culprit].append(&mut conflict);
            if decision.taken + 1 < decision.ways {
                self.decisions = solver.trail[..=culprit].iter().map(|it| it.taken).collect();
                self.decisions[culprit] += 1;
                return true;
            }
            conflict = choices_behind(solver, &latest, vec![decision.reason]);
            conflict.append(&mut self.conflicts[culprit]);
        }
        false
    }
}

/// For each reason, the latest choice that it rests on.
fn latest_choices(solver: &Solver<'_, '_>) -> Vec<Option<u32>> {
    let mut latest: Vec<Option<u32>> = Vec::with_capacity(solver.reasons.len());
    for reason in &solver.reasons {
        let inherited = reason.premises.iter().flatten().filter_map(|&it| latest[it as usize]);
        latest.push(inherited.chain(reason.choice).max());
    }
    latest
}

fn choices_behind(
    solver: &Solver<'_, '_>,
    latest: &[Option<u32>],
    mut pending: Vec<ReasonId>,
) -> Conflict {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut conflict = Conflict::new();
    while let Some(id) = pending.pop() {
        if latest[id as usize].is_some() && seen.insert(id) {
            let reason = &solver.reasons[id as usize];
            conflict.extend(reason.choice);
            pending.extend(reason.premises.iter().flatten());
        }
    }
    conflict
}
