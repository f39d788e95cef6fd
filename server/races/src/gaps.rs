//! What a limit kept a summary from seeing, where that may hide a finding.

use haskell::Program;
use haskell::ir::{DefId, Name, Site};
use rustc_hash::FxHashSet;

use crate::machine::Machine;
use crate::relevance::reach;
use crate::stale;
use crate::summary::{Class, Halves, summary};
use crate::trace::{AccessId, Limit, Manner, Skipped};
use crate::vocabulary::{Effect, Flavour};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) site: Site,
    pub(crate) limit: Limit,
    pub(crate) kind: GapKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum GapKind {
    Stopped,
    /// A callee was not entered, though the function holds a lock.
    UnderLock {
        callee: DefId,
        lock: Name,
    },
    /// A callee was not entered, though it is given what the function read. With no class, it is
    /// given the variable too.
    AfterRead {
        callee: DefId,
        variable: Name,
        class: Option<Class>,
    },
}

impl Gap {
    /// Whether the callee does what could make a finding.
    pub(crate) fn matters(&self, Program { db, project }: Program<'_>) -> bool {
        match &self.kind {
            GapKind::UnderLock { callee, .. } => {
                reach(db, project, callee.file(db)).effects.get(callee) == Some(&Effect::Locks)
            }
            GapKind::AfterRead { callee, class: Some(class), .. } => {
                summary(db, project, *callee).writes.iter().any(|it| it.0 == *class)
            }
            GapKind::AfterRead { class: None, .. } | GapKind::Stopped => true,
        }
    }
}

pub(crate) fn gaps(machine: &mut Machine<'_>, changes: &[AccessId]) -> Vec<Gap> {
    let mut gaps = Vec::new();
    let reads = match machine.trace.skipped.is_empty() {
        true => FxHashSet::default(),
        false => unclaimed_reads(machine, changes),
    };
    for skipped in machine.trace.skipped.clone() {
        gaps.extend(under_lock(machine, &skipped));
        gaps.extend(after_reads(machine, &skipped, &reads));
    }
    match machine.stopped_by {
        Some(limit) => {
            vec![Gap { site: Site::Definition(machine.root), limit, kind: GapKind::Stopped }]
        }
        None => gaps,
    }
}

fn under_lock(machine: &Machine<'_>, skipped: &Skipped) -> Option<Gap> {
    let holds = skipped.within.iter().map(|&it| &machine.trace.holds[it]);
    let locks = holds.filter(|it| it.paired && it.manner == Manner::Blocking);
    let (halves, taken) = locks
        .filter_map(|it| it.event.as_ref())
        .map(|it| (Halves::of(machine, it.place, skipped.place), it))
        .find(|it| it.0.home() == machine.root)?;
    let kind = GapKind::UnderLock { callee: skipped.callee, lock: machine.name(taken.variable) };
    Some(Gap { site: halves.second.call, limit: skipped.limit, kind })
}

/// The reads whose value a callee could take for the current one, where that is a fault.
fn unclaimed_reads(machine: &Machine<'_>, changes: &[AccessId]) -> FxHashSet<AccessId> {
    let claimed = stale::claimed_reads(machine, changes);
    let reads = machine.trace.accesses.iter().filter(|(id, it)| {
        it.written.is_none() && it.event.flavour != Flavour::IORef && !claimed.contains(id)
    });
    reads.map(|it| it.0).collect()
}

fn after_reads(
    machine: &mut Machine<'_>,
    skipped: &Skipped,
    reads: &FxHashSet<AccessId>,
) -> Vec<Gap> {
    if reads.is_empty() || !skipped.within.is_empty() {
        return Vec::new();
    }
    let call = machine.canonical(skipped.call);
    let gap = |read: AccessId| {
        let event = &machine.trace.accesses[read].event;
        let (halves, class) =
            (Halves::of(machine, event.place, skipped.place), machine.class(event.variable));
        let is_at_risk = halves.home() == machine.root
            && (class.is_some() || machine.terms.spine(call).1.contains(&event.variable));
        let variable = machine.name(event.variable);
        let kind = GapKind::AfterRead { callee: skipped.callee, variable, class };
        is_at_risk.then_some(Gap { site: halves.second.call, limit: skipped.limit, kind })
    };
    machine.terms.reads(call).into_iter().filter(|it| reads.contains(it)).filter_map(gap).collect()
}
