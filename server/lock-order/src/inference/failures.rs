//! Reads the failures off an attempt, one for each fault.

use rustc_hash::FxHashMap;

use super::Failure;
use super::solver::{Fact, Node, ReasonId, Solver};
use crate::{Cycle, Graph, LockId};

pub(super) struct Explained {
    pub(super) failure: Failure,
    pub(super) reasons: Vec<ReasonId>,
}

pub(super) fn explain(solver: &Solver<'_, '_>) -> Vec<Explained> {
    let mut graph = Graph::with_locks(solver.node_count());
    for &edge in &solver.edges {
        graph.require(LockId::new(edge.pair.0 as usize), LockId::new(edge.pair.1 as usize), edge);
    }
    let cycles = without_refused(solver, graph.cycles());
    let sources = cycles_behind(solver, &cycles);

    // Mending a cycle changes the bounds that it passed on, so their failures are left out.
    let mut is_kept = vec![true; cycles.len()];
    for (index, cycle) in cycles.iter().enumerate().rev() {
        let mut behind = cycle.edges.iter().filter_map(|it| sources[it.cause.reason as usize]);
        is_kept[index] = !behind.any(|source| source != index && is_kept[source]);
    }
    let refusals = solver.refusals.iter().filter_map(|(failure, Fact { reason, .. })| {
        let stands_alone = sources[*reason as usize].is_none();
        stands_alone.then(|| Explained { failure: failure.clone(), reasons: vec![*reason] })
    });
    let cycles = cycles.iter().zip(is_kept).filter(|it| it.1).map(|(cycle, _)| Explained {
        failure: Failure::Cycle {
            needs: cycle.edges.iter().map(|edge| solver.need(edge.cause)).collect(),
            entangled: cycle.entangled.iter().map(|it| solver.lock(it.index() as Node)).collect(),
        },
        reasons: cycle.edges.iter().map(|edge| edge.cause.reason).collect(),
    });
    refusals.chain(cycles).collect()
}

/// A need that written bounds refuse may close a cycle with them too; the refusal says it better.
fn without_refused<'graph>(
    solver: &Solver<'_, '_>,
    cycles: Vec<Cycle<'graph, Fact>>,
) -> Vec<Cycle<'graph, Fact>> {
    if solver.refusals.is_empty() {
        return cycles;
    }
    let mut cycle_of = FxHashMap::default();
    for (index, cycle) in cycles.iter().enumerate() {
        cycle_of.extend(cycle.entangled.iter().map(|lock| (lock.index() as Node, index)));
    }
    let mut cycles: Vec<_> = cycles.into_iter().map(Some).collect();
    for (failure, Fact { pair, .. }) in &solver.refusals {
        let is_about_bounds = match failure {
            Failure::SameLock(need) => matches!(need.site, super::Site::Written(_)),
            other => matches!(other, Failure::AgainstWritten(_)),
        };
        if let Some(&index) = cycle_of.get(&pair.0)
            && is_about_bounds
            && cycle_of.get(&pair.1) == Some(&index)
        {
            cycles[index] = None;
        }
    }
    cycles.into_iter().flatten().collect()
}

/// For each reason, the first cycle that it comes from.
fn cycles_behind(solver: &Solver<'_, '_>, cycles: &[Cycle<'_, Fact>]) -> Vec<Option<usize>> {
    let mut sources = vec![None; solver.reasons.len()];
    for (index, cycle) in cycles.iter().enumerate() {
        cycle.edges.iter().for_each(|edge| sources[edge.cause.reason as usize] = Some(index));
    }
    for (id, reason) in solver.reasons.iter().enumerate() {
        let inherited = reason.premises.iter().flatten().find_map(|&it| sources[it as usize]);
        sources[id] = inherited.or(sources[id]);
    }
    sources
}
