//! Steps that rest on an earlier, separate read of the same variable: lost updates, and acts on a
//! test that may no longer hold.

mod shapes;

use haskell::ir::DefId;
use rustc_hash::FxHashSet;

use self::shapes::{compared, judge_write};
use crate::machine::Machine;
use crate::summary::{Act, Halves, Race, RaceKind};
use crate::term::{Condition, Term, TermId};
use crate::trace::{Access, AccessId, Event, GuardId};
use crate::vocabulary::{self, Flavour};

/// The writes, less those that put back what their own section read.
pub(crate) fn changes(machine: &mut Machine<'_>) -> Vec<AccessId> {
    let writes = machine.trace.accesses.iter().filter_map(|(id, it)| Some((id, it.written?)));
    let mut changes = Vec::new();
    for (write, value) in writes.collect::<Vec<_>>() {
        let event = machine.trace.accesses[write].event.clone();
        let fresh = fresh_reads(machine, &event);
        if fresh.is_empty() || !fresh.contains(&machine.canonical(value)) {
            changes.push(write);
        }
        if event.flavour == Flavour::TVar && is_tested(machine, event.guards, &fresh) {
            machine.trace.claims.push(event.moment);
        }
    }
    changes
}

pub(crate) fn races(machine: &mut Machine<'_>, changes: &[AccessId]) -> Vec<Race> {
    let (mut races, claimed) = (Vec::new(), claimed_reads(machine, changes));
    for second in machine.trace.accesses.iter().map(|it| it.0).collect::<Vec<_>>() {
        let access = machine.trace.accesses[second].clone();
        for first in stale_reads(machine, &access.event, &claimed) {
            let stale = machine.terms.add(Term::Content(first));
            let kind = match access.written {
                Some(value) if changes.contains(&second) => {
                    let fresh = reads_as_of(machine, first, second);
                    judge_write(machine, &access.event, value, stale, &fresh)
                }
                Some(_) => None,
                None => indexes_by_tested_bound(machine, second, stale)
                    .then_some(RaceKind::CheckThenAct(Act::Index)),
            };
            races.extend(kind.map(|kind| Race {
                halves: Halves::of(
                    machine,
                    machine.trace.accesses[first].event.place,
                    access.event.place,
                ),
                kind,
                variable: machine.name(access.event.variable),
                exposure: machine.exposure(first, second, changes),
            }));
        }
    }
    races
}

/// Where a write rests on a separate read of a variable that a caller can make the same one.
pub(crate) fn homes_if_aliased(machine: &mut Machine<'_>, changes: &[AccessId]) -> Vec<DefId> {
    let mut homes = Vec::new();
    for &change in changes {
        let Access { event, written, .. } = machine.trace.accesses[change].clone();
        let is_suspect = |machine: &Machine<'_>, read: &Access| {
            let Event { variable, flavour, section, .. } = read.event;
            read.written.is_none()
                && (variable != event.variable
                    && flavour == event.flavour
                    && section != event.section)
                && [variable, event.variable].iter().all(|&it| machine.is_from_arguments(it))
                && machine.may_alias(variable, event.variable)
        };
        if !machine.trace.accesses.values().any(|it| is_suspect(machine, it)) {
            continue;
        }
        let mut sources: Vec<_> =
            conditions(machine, event.guards).iter().map(|it| it.subject).collect();
        sources.extend(written.map(|it| machine.canonical(it)));
        let reads = sources.into_iter().flat_map(|it| machine.terms.reads(it));
        let reads =
            reads.map(|it| &machine.trace.accesses[it]).filter(|it| is_suspect(machine, it));
        homes.extend(reads.map(|it| Halves::of(machine, it.event.place, event.place).home()));
    }
    homes
}

/// The reads that are as good as part of the write: its own section's, and those after `stale`
/// from which a lock is held until the write.
fn reads_as_of(machine: &mut Machine<'_>, stale: AccessId, write: AccessId) -> Vec<TermId> {
    let trace = &machine.trace;
    let event = trace.accesses[write].event.clone();
    let locked = reads_before(machine, &event).map(|it| it.0).filter(|&it| {
        it > stale && trace.is_locked_across(it, write) && !trace.is_locked_across(stale, write)
    });
    let locked: Vec<_> = locked.collect();
    let mut fresh = fresh_reads(machine, &event);
    fresh.extend(locked.into_iter().map(|it| machine.terms.add(Term::Content(it))));
    fresh
}

fn reads_before<'a>(
    machine: &'a Machine<'_>,
    event: &'a Event,
) -> impl Iterator<Item = (AccessId, &'a Event)> {
    let reads = machine.trace.accesses.iter().filter(|(_, it)| it.written.is_none());
    let reads = reads.map(|(id, it)| (id, &it.event));
    reads.filter(|(_, it)| it.variable == event.variable && it.moment.time <= event.moment.time)
}

/// What the event's own section has read of its variable.
fn fresh_reads(machine: &mut Machine<'_>, event: &Event) -> Vec<TermId> {
    let reads = reads_before(machine, event).filter(|(_, it)| it.section == event.section);
    let reads: Vec<_> = reads.map(|it| it.0).collect();
    reads.into_iter().map(|it| machine.terms.add(Term::Content(it))).collect()
}

/// A section that also changed the variable has claimed what it read, which is then not stale.
pub(crate) fn claimed_reads(machine: &Machine<'_>, changes: &[AccessId]) -> FxHashSet<AccessId> {
    let writes = changes.iter().map(|&it| &machine.trace.accesses[it].event);
    let reads = writes.flat_map(|write| {
        reads_before(machine, write).filter(|(_, it)| it.section == write.section)
    });
    reads.map(|it| it.0).collect()
}

fn stale_reads(
    machine: &Machine<'_>,
    event: &Event,
    claimed: &FxHashSet<AccessId>,
) -> Vec<AccessId> {
    let separate = reads_before(machine, event).filter(|(_, it)| it.section != event.section);
    separate.map(|it| it.0).filter(|it| !claimed.contains(it)).collect()
}

fn conditions(machine: &mut Machine<'_>, guards: Option<GuardId>) -> Vec<Condition> {
    let conditions: Vec<_> = machine.trace.conditions(guards).collect();
    conditions.into_iter().map(|it| machine.canonical_condition(it)).collect()
}

fn is_tested(machine: &mut Machine<'_>, guards: Option<GuardId>, fresh: &[TermId]) -> bool {
    !fresh.is_empty()
        && conditions(machine, guards)
            .iter()
            .any(|it| machine.terms.contains_any(it.subject, fresh))
}

/// Whether what `read` sees is indexed by something that was compared only with `stale`.
fn indexes_by_tested_bound(machine: &mut Machine<'_>, read: AccessId, stale: TermId) -> bool {
    let guards = machine.trace.accesses[read].event.guards;
    let mut indices = Vec::new();
    for test in conditions(machine, guards) {
        let Some([left, right]) = compared(machine, test.subject) else { continue };
        for (index, bound) in [(left, right), (right, left)] {
            if machine.terms.contains(bound, stale)
                && !matches!(machine.terms[index], Term::Number(_))
            {
                indices.push(index);
            }
        }
    }
    if indices.is_empty() {
        return false;
    }
    let fresh = machine.terms.add(Term::Content(read));
    machine.trace.uses.clone().into_iter().any(|(used, guards)| {
        let used = machine.canonical(used);
        let is_unchecked_index = |part: TermId| {
            machine.terms.as_named(part).is_some_and(|(name, _)| vocabulary::is_indexing(name))
                && machine.terms.contains(part, fresh)
                && machine.terms.contains_any(part, &indices)
        };
        let is_chosen = matches!(machine.terms[used], Term::Choice(_));
        !is_chosen
            && machine.terms.parts(used).any(is_unchecked_index)
            && !is_tested(machine, guards, &[fresh])
    })
}
