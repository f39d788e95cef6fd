//! Whether a write after a stale read is a fault, going by the shape of its value and its tests.

use rustc_hash::FxHashSet;

use super::{conditions, is_tested};
use crate::machine::Machine;
use crate::summary::{Act, RaceKind};
use crate::term::{Alternative, Condition, Slot, Term, TermId, Test};
use crate::trace::Event;
use crate::vocabulary;

/// How deep into a written record the changed fields are looked for.
const MAX_NESTING: usize = 4;

/// One part of the new content, and the same part as each read saw it.
struct Part {
    written: TermId,
    fresh: TermId,
    stale: TermId,
}

pub(super) fn judge_write(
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

pub(super) fn compared(machine: &Machine<'_>, test: TermId) -> Option<[TermId; 2]> {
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
