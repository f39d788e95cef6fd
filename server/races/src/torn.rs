//! Values that combine separate reads of variables that one invariant ties.

use haskell::ir::{Annotation, DefId, Expr, Name, Root, TypeId};
use haskell::{Program, Project};
use rustc_hash::FxHashSet;
use salsa::Database;

use crate::machine::Machine;
use crate::summary::{Exposure, Halves, Race, RaceKind};
use crate::term::{Term, TermId};
use crate::trace::{AccessId, Event};
use crate::vocabulary::Flavour;

#[derive(Debug, PartialEq, Eq)]
enum Tie {
    Globals(Vec<DefId>),
    Fields(TypeId, Vec<Name>),
}

/// What the project's top-level invariants mention together.
#[salsa::tracked]
fn ties(db: &dyn Database, project: Project) -> Vec<Tie> {
    let program = Program { db, project };
    let files = program.modules().iter().filter(|&&file| mentions_invariant(db, file));
    let tie = |&def: &DefId| {
        let body = program.body(def);
        match &body.root {
            Root::Annotation(Annotation::Invariant(observation)) => {
                let globals =
                    observation.cells.iter().filter_map(|it| match body.exprs[it.variable] {
                        Expr::Global(def) => Some(def),
                        _ => None,
                    });
                Some(Tie::Globals(globals.collect()))
            }
            Root::Annotation(Annotation::RecordInvariant { constructor, fields, .. }) => {
                let declared = &program.constructor(*constructor)?.fields;
                let labels =
                    fields.iter().filter_map(|it| declared.get(it.0 as usize)?.label.clone());
                Some(Tie::Fields(constructor.data, labels.collect()))
            }
            _ => None,
        }
    };
    files.flat_map(|&file| program.annotations(file)).filter_map(tie).collect()
}

#[salsa::tracked(returns(copy))]
fn mentions_invariant(db: &dyn Database, file: base::SourceFile) -> bool {
    file.text(db).contains("INVARIANT")
}

fn are_tied(machine: &Machine<'_>, first: TermId, second: TermId) -> bool {
    let is_tied = |tie: &Tie| match tie {
        Tie::Globals(globals) => [first, second]
            .iter()
            .all(|&it| matches!(&machine.terms[it], Term::Global(def) if globals.contains(def))),
        Tie::Fields(data, labels) => {
            machine.home(first).zip(machine.home(second)).is_some_and(|(a, b)| {
                a.0 == b.0
                    && [a.1, b.1].iter().all(|it| {
                        it.owner.is_none_or(|it| it == *data) && labels.contains(&it.label)
                    })
            })
        }
    };
    ties(machine.program.db, machine.program.project).iter().any(is_tied)
        || machine.trace.ties.iter().any(|it| it.contains(&first) && it.contains(&second))
}

pub(crate) fn races(machine: &mut Machine<'_>, changes: &[AccessId]) -> Vec<Race> {
    if machine.trace.ties.is_empty() && ties(machine.program.db, machine.program.project).is_empty()
    {
        return Vec::new();
    }
    let guards = machine.trace.guards.values().map(|it| it.condition.subject);
    let values: Vec<_> = machine.trace.uses.iter().map(|it| it.0).chain(guards).collect();
    let (mut races, mut seen) = (Vec::new(), FxHashSet::default());
    for value in values {
        let value = machine.canonical(value);
        let mut reads = machine.terms.reads(value);
        reads.sort_unstable();
        for (position, &second) in reads.iter().enumerate() {
            for &first in &reads[..position] {
                let event = |it: AccessId| &machine.trace.accesses[it].event;
                if is_torn(machine, event(first), event(second)) && seen.insert((first, second)) {
                    races.push(race(machine, first, second, changes));
                }
            }
        }
    }
    races
}

fn is_torn(machine: &Machine<'_>, first: &Event, second: &Event) -> bool {
    // A transaction that sees both has a consistent view, and may compare it with an older one.
    let sees = |section: &Event, variable| {
        let mut events = machine.trace.accesses.values().map(|it| &it.event);
        events.any(|it| it.section == section.section && it.variable == variable)
    };
    first.flavour != Flavour::IORef
        && !sees(first, second.variable)
        && !sees(second, first.variable)
        && are_tied(machine, first.variable, second.variable)
}

fn race(machine: &Machine<'_>, first: AccessId, second: AccessId, changes: &[AccessId]) -> Race {
    let [earlier, later] = [first, second].map(|it| &machine.trace.accesses[it].event);
    let is_main = machine.root.name(machine.program.db) == "main";
    let exposure = match machine.exposure(first, second, changes) {
        // Only threads that are seen can tear the report that a program makes of its own state.
        Exposure::ToOtherWriters(..) if is_main => Exposure::Private,
        exposure => exposure,
    };
    Race {
        halves: Halves::of(machine, earlier.place, later.place),
        kind: RaceKind::TornRead { earlier: machine.name(earlier.variable) },
        variable: machine.name(later.variable),
        exposure,
    }
}
