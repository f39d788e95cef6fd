//! Steps that rest on an earlier, separate read of the same variable: lost updates, and acts on a
//! test that may no longer hold.

use haskell::ir::DefId;
use rustc_hash::FxHashSet;

use crate::machine::Machine;
use crate::summary::{Act, Halves, Race, RaceKind};
use crate::term::{Alternative, Condition, Slot, Term, TermId, Test};
use crate::trace::{Access, AccessId, Event, GuardId};
use crate::vocabulary::{self, Flavour};

/// How deep into a written record the changed fields are looked for.
const MAX_NESTING: usize = 4;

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

/// One part of the new content, and the same part as each read saw it.
struct Part {
    written: TermId,
    fresh: TermId,
    stale: TermId,
}

fn judge_write(
    machine: &mut Machine<'_>,
    event: &Event,
    value: TermId,
    stale: TermId,
    fresh: &[TermId],
) -> Option<RaceKind> {
    if is_tested(machine, event.guards, fresh) {
        return None;
    }
    let written = machine.canonical(value);
    let Some(&fresh) = fresh.iter().find(|&&it| machine.terms.contains(written, it)) else {
        // Putting back just what was read undoes a change on purpose.
        let is_lost = machine.terms.contains(written, stale)
            && !rebuilds(machine, written, stale)
            && !restarts(machine, written, stale);
        return is_lost.then_some(RaceKind::LostUpdate);
    };
    let mut tests = conditions(machine, event.guards);
    tests.retain(|it| machine.terms.contains(it.subject, stale));
    let mut parts = Vec::new();
    split(machine, Part { written, fresh, stale }, MAX_NESTING, &mut parts);
    if parts.iter().any(|part| overwrites(machine, part, fresh)) {
        return Some(RaceKind::LostUpdate);
    }
    parts.iter().find_map(|part| act(machine, part, &tests)).map(RaceKind::CheckThenAct)
}

/// Whether `written` is `old`, or `old` taken apart and put together again.
fn rebuilds(machine: &Machine<'_>, written: TermId, old: TermId) -> bool {
    written == old
        || machine.terms.as_data(written).is_some_and(|(constructor, fields)| {
            let original = |at| Term::Field(old, machine.slot(constructor, at).label);
            fields.iter().enumerate().all(|(at, &field)| machine.terms[field] == original(at))
        })
}

/// Whether `written` is a new record that is set up from one field of `old`, which it keeps as it
/// is. That field is a setting, and the write a reset.
fn restarts(machine: &Machine<'_>, written: TermId, old: TermId) -> bool {
    let terms = &machine.terms;
    let Some((constructor, fields)) = terms.as_data(written) else { return false };
    let unwrapped = |field: TermId| match terms.as_data(field) {
        Some((_, &[inner])) if let Some(("fromJust", &[kept])) = terms.as_named(inner) => kept,
        _ => field,
    };
    let kept = fields
        .iter()
        .enumerate()
        .map(|(at, &it)| (at, unwrapped(it)))
        .find(|&(at, it)| terms[it] == Term::Field(old, machine.slot(constructor, at).label));
    kept.is_some_and(|(_, setting)| {
        let uses_more = |part: TermId| match &terms[part] {
            Term::Field(record, _) | Term::Update(record, _) => *record == old && part != setting,
            Term::Apply(_, arguments) => arguments.contains(&old),
            _ => false,
        };
        let (derived, others): (Vec<TermId>, Vec<TermId>) =
            fields.iter().partition(|&&it| terms.contains(it, setting));
        derived.len() > 1 && !others.is_empty() && !terms.parts(written).any(uses_more)
    })
}

fn split(machine: &mut Machine<'_>, whole: Part, depth: usize, parts: &mut Vec<Part>) {
    let fields: Vec<_> = match (machine.terms[whole.written], machine.terms.as_data(whole.written))
    {
        (Term::Update(_, fields), _) => {
            fields.iter().map(|&(label, it)| (Slot::any(label), it)).collect()
        }
        (_, Some((constructor, fields))) if machine.constructor_name(constructor) != "Cons" => {
            fields.iter().enumerate().map(|(at, &it)| (machine.slot(constructor, at), it)).collect()
        }
        _ => Vec::new(),
    };
    if fields.is_empty() || depth == 0 {
        return parts.push(whole);
    }
    for (slot, written) in fields {
        let (fresh, stale) =
            (machine.project(whole.fresh, slot), machine.project(whole.stale, slot));
        split(machine, Part { written, fresh, stale }, depth - 1, parts);
    }
}

/// The key and the collection of a look-up.
fn look_up(machine: &Machine<'_>, term: TermId) -> Option<(TermId, TermId)> {
    match machine.terms.as_named(term)? {
        ("lookup" | "member" | "notMember" | "elem" | "notElem", &[key, collection])
        | ("findWithDefault" | "lookupDefault", &[_, key, collection])
        | ("!" | "!?", &[collection, key]) => Some((key, collection)),
        _ => None,
    }
}

fn looks_up(machine: &Machine<'_>, term: TermId, key: TermId, collection: TermId) -> bool {
    machine.terms.parts(term).any(|it| look_up(machine, it) == Some((key, collection)))
}

/// Whether a field, or the entry at a key, is replaced by a function of its own stale value.
fn overwrites(machine: &Machine<'_>, part: &Part, current: TermId) -> bool {
    match machine.terms.as_named(part.written) {
        Some(("insert", &[key, value, map])) if map == part.fresh => {
            let is_put_back = matches!(machine.terms[value], Term::Field(..) | Term::Choice(_));
            !is_put_back
                && looks_up(machine, value, key, part.stale)
                && !machine.terms.contains(value, current)
        }
        _ => {
            part.written != part.stale
                && machine.terms.contains(part.written, part.stale)
                && !machine.terms.contains(part.written, current)
        }
    }
}

fn act(machine: &Machine<'_>, part: &Part, tests: &[Condition]) -> Option<Act> {
    let (name, arguments) = match machine.terms.spine(part.written) {
        (Term::Named(name, _), arguments) => (name, arguments),
        (Term::Constructor(id), arguments) if machine.constructor_name(id) == "Cons" => {
            ("cons", arguments)
        }
        _ => return None,
    };
    if !arguments.contains(&part.fresh) {
        return None;
    }
    let is_measured = || tests.iter().any(|it| measures(machine, it.subject, part.stale));
    match (name, arguments) {
        ("insert" | "cons", &[key, ..])
            if tests.iter().any(|it| finds_absent(machine, *it, key, part.stale)) =>
        {
            Some(Act::Insert)
        }
        ("adjust", &[change, key, _]) => {
            let is_relative = machine.terms.parts(change).any(|it| {
                machine
                    .terms
                    .as_named(it)
                    .is_some_and(|(name, _)| vocabulary::is_relative_change(name))
            });
            let mut bounds = tests.iter().filter(|it| compared(machine, it.subject).is_some());
            (is_relative && bounds.any(|it| looks_up(machine, it.subject, key, part.stale)))
                .then_some(Act::Change)
        }
        _ => ((name == "insert" || vocabulary::is_relative_change(name)) && is_measured())
            .then_some(Act::Change),
    }
}

fn compared(machine: &Machine<'_>, test: TermId) -> Option<[TermId; 2]> {
    match machine.terms.as_named(test)? {
        (name, &[left, right]) if vocabulary::is_ordering(name) => Some([left, right]),
        _ => None,
    }
}

/// Whether a test is about the size of a number or a collection.
fn measures(machine: &Machine<'_>, test: TermId, quantity: TermId) -> bool {
    let (mut pending, mut seen) = (vec![test], FxHashSet::default());
    while let Some(term) = pending.pop() {
        match (&machine.terms[term], machine.terms.as_named(term)) {
            _ if term == quantity => return true,
            _ if !seen.insert(term) => {}
            (Term::Choice(alternatives), _) => {
                let parts = alternatives.iter().flat_map(Alternative::terms);
                pending.extend(parts.filter(|&it| machine.terms.as_named(it).is_some()));
            }
            (_, Some((name, arguments))) if vocabulary::is_about_size(name) => {
                pending.extend(arguments)
            }
            _ => {}
        }
    }
    false
}

fn finds_absent(machine: &Machine<'_>, test: Condition, key: TermId, collection: TermId) -> bool {
    let holds = match test.test {
        Test::Is(constructor) => matches!(machine.constructor_name(constructor), "True" | "Just"),
        Test::IsNot(constructor) => {
            matches!(machine.constructor_name(constructor), "False" | "Nothing")
        }
        Test::Consulted => return false,
    };
    let asks_absence =
        matches!(machine.terms.as_named(test.subject), Some(("notMember" | "notElem", _)));
    look_up(machine, test.subject) == Some((key, collection)) && holds == asks_absence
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
