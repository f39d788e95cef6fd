//! Locks taken while others are held.

use crate::machine::Machine;
use crate::summary::{Halves, Lock, Nesting, Reentry, Summary};
use crate::term::Term;
use crate::trace::{Event, Hold, Manner};
use crate::vocabulary;

pub(crate) fn summarise(machine: &Machine<'_>, summary: &mut Summary) {
    let holds = &machine.trace.holds;
    for inner in holds.values().filter(|it| matches!(it.manner, Manner::Blocking | Manner::Passing))
    {
        let Some(second) = &inner.event else { continue };
        if inner.paired {
            let lock = lock(machine, inner, second);
            if !summary.locks.contains(&lock) {
                summary.locks.push(lock);
            }
        }
        let held = inner.within.iter().map(|&it| &holds[it]).filter(|it| it.paired);
        let held: Vec<_> = held.filter_map(|it| Some((it, it.event.as_ref()?))).collect();
        for &(outer, first) in &held {
            if outer.manner != Manner::Blocking || first.section == second.section {
                continue;
            }
            let halves = Halves::of(machine, first.place, second.place);
            if first.variable == second.variable {
                if outer.polarity == inner.polarity && !is_handed_over(machine, first, second) {
                    summary.reentries.push(Reentry { halves, lock: lock(machine, outer, first) });
                }
                continue;
            }
            summary.judged.insert(halves);
            let is_anonymous = |it| machine.cell(it).is_none() && machine.class(it).is_none();
            if machine.may_alias(first.variable, second.variable)
                || is_anonymous(first.variable)
                || is_anonymous(second.variable)
            {
                summary.open.insert(halves.home());
            }
            if !is_contended(machine, first)
                || !is_contended(machine, second)
                || is_ordered_by_key(machine, first, second)
            {
                continue;
            }
            let gates = held.iter().filter(|it| it.1.variable != first.variable);
            let is_alone = |it: &Event| {
                !machine.has_escaped(it)
                    && !machine.trace.runs_in_many(it.moment, machine.birth(it.variable))
            };
            let nesting = Nesting {
                halves,
                outer: lock(machine, outer, first),
                inner: lock(machine, inner, second),
                gates: gates.map(|&(hold, event)| lock(machine, hold, event)).collect(),
                only_thread: (is_alone(first) || is_alone(second))
                    .then(|| second.moment.thread.into_raw().into()),
            };
            if !summary.nestings.contains(&nesting) {
                summary.nestings.push(nesting);
            }
        }
    }
}

fn lock(machine: &Machine<'_>, hold: &Hold, event: &Event) -> Lock {
    let is_local =
        machine.cell(event.variable).is_some_and(|it| it.escaped.or(it.doubted).is_none());
    Lock {
        instance: event.variable.number(),
        class: machine.class(event.variable).filter(|_| !is_local),
        polarity: hold.polarity,
        name: machine.name(event.variable),
        full_name: machine.full_name(event.variable),
    }
}

/// Whether another thread can ask for the lock at this step.
fn is_contended(machine: &Machine<'_>, event: &Event) -> bool {
    let trace = &machine.trace;
    let mut others = trace.holds.values().filter_map(|it| it.event.as_ref());
    machine.has_escaped(event)
        || machine.cell(event.variable).is_some_and(|it| it.doubted.is_some())
        || trace.runs_in_many(event.moment, machine.birth(event.variable))
        || others.any(|it| {
            it.variable == event.variable && trace.are_concurrent(it.moment, event.moment)
        })
}

/// Whether some thread fills the variable without having taken it, as with a mailbox or a baton.
fn is_handed_over(machine: &Machine<'_>, first: &Event, second: &Event) -> bool {
    machine.trace.holds.values().filter(|it| !it.paired && it.manner != Manner::Passing).any(
        |hold| {
            hold.event.as_ref().is_some_and(|it| {
                it.variable == first.variable
                    && it.moment.thread != second.moment.thread
                    && it.moment.time > first.moment.time
            })
        },
    )
}

/// Whether a comparison of two keys decided which of two like locks comes first.
fn is_ordered_by_key(machine: &Machine<'_>, first: &Event, second: &Event) -> bool {
    machine.class(first.variable) == machine.class(second.variable)
        && machine.trace.conditions(first.guards).any(|condition| {
            machine.terms.as_named(condition.subject).is_some_and(|(name, operands)| {
                vocabulary::is_ordering(name)
                    && !operands
                        .iter()
                        .any(|&it| matches!(machine.terms[machine.as_reduced(it)], Term::Number(_)))
            })
        })
}
