//! Values that combine separate reads of variables that one invariant ties.

use haskell::ir::{Annotation, DefId, Expr, Name, Reference, Root, TypeId};
use haskell::{Program, Project};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Database;

use crate::machine::Machine;
use crate::summary::{Exposure, Halves, Race, RaceKind};
use crate::term::{Slot, Term, TermId, Terms};
use crate::trace::{AccessId, Event};
use crate::vocabulary::Flavour;
use crate::with_stack;

#[derive(Debug, PartialEq, Eq)]
enum Tie {
    Globals(Vec<DefId>),
    Fields(TypeId, Vec<Name>),
}

/// What the project's top-level invariants mention together.
#[salsa::tracked]
fn ties(db: &dyn Database, project: Project) -> Vec<Tie> {
    let program = Program { db, project };
    let files = program.modules().iter().filter(|&&file| mentions_invariant(db, project, file));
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
                let declared = program.constructor(*constructor)?;
                let labels = fields.iter().map(|it| Slot::label(declared, it.0 as usize));
                Some(Tie::Fields(constructor.data, labels.collect()))
            }
            _ => None,
        }
    };
    files.flat_map(|&file| program.annotations(file)).filter_map(tie).collect()
}

#[salsa::tracked(returns(copy))]
fn mentions_invariant(db: &dyn Database, project: Project, file: base::SourceFile) -> bool {
    Program { db, project }.searchable_text(file).contains("INVARIANT")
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
                        it.owner.is_none_or(|it| it == *data)
                            && labels.iter().any(|label| label == it.label)
                    })
            })
        }
    };
    ties(machine.program.db, machine.program.project).iter().any(is_tied)
        || machine.trace.ties.iter().any(|it| it.contains(&first) && it.contains(&second))
}

/// Whether an invariant ties any variables, at the top of a module or in a `do` block.
#[salsa::tracked(returns(copy))]
fn has_invariant(db: &dyn Database, project: Project) -> bool {
    let program = Program { db, project };
    let files = program.modules().iter().filter(|&&file| mentions_invariant(db, project, file));
    let mut functions = files.flat_map(|&file| program.functions_with_invariants(file));
    !ties(db, project).is_empty()
        || functions.any(|&def| program.references(def).contains(&Reference::Invariant))
}

type Pair = (AccessId, AccessId);

/// The pairs of separate reads that one value or test combines.
pub(crate) fn combined_reads(machine: &mut Machine<'_>) -> Vec<Pair> {
    if machine.trace.accesses.len() < 2
        || !has_invariant(machine.program.db, machine.program.project)
    {
        return Vec::new();
    }
    let mut values: Vec<_> = machine.trace.uses.iter().map(|it| it.0).collect();
    let decision = machine.terms.named("decision");
    for subjects in &machine.trace.decisions {
        values.push(machine.terms.applied(decision, subjects));
    }
    let (mut pairs, mut seen) = (Vec::new(), FxHashSet::default());
    for value in values {
        let value = machine.canonical(value);
        let mut reads = machine.terms.reads(value);
        reads.sort_unstable();
        for (position, &second) in reads.iter().enumerate() {
            for &first in &reads[..position] {
                let event = |it: AccessId| &machine.trace.accesses[it].event;
                if !seen.contains(&(first, second))
                    && are_apart(machine, event(first), event(second))
                    && presence(&machine.terms, value, [first, second], &mut FxHashMap::default())
                        .together
                {
                    seen.insert((first, second));
                    pairs.push((first, second));
                }
            }
        }
    }
    pairs
}

/// How two reads bear on a term.
#[derive(Clone, Copy, Default)]
struct Presence {
    each: [bool; 2],
    /// Not so if they lie only in different alternatives of one choice.
    together: bool,
}

impl Presence {
    fn or(self, other: Presence) -> Presence {
        let each = [0, 1].map(|it| self.each[it] || other.each[it]);
        Presence { each, together: self.together || other.together }
    }

    fn and(self, other: Presence) -> Presence {
        let meet = (self.each[0] && other.each[1]) || (self.each[1] && other.each[0]);
        self.or(other).or(Presence { together: meet, ..Presence::default() })
    }
}

fn presence(
    terms: &Terms<'_>,
    term: TermId,
    reads: [AccessId; 2],
    known: &mut FxHashMap<TermId, Presence>,
) -> Presence {
    if let Some(&found) = known.get(&term) {
        return found;
    }
    let mut all = |parts: Vec<TermId>| {
        let parts = parts.into_iter().map(|it| with_stack(|| presence(terms, it, reads, known)));
        parts.fold(Presence::default(), Presence::and)
    };
    let found = match &terms[term] {
        Term::Content(read) => Presence { each: reads.map(|it| it == *read), together: false },
        Term::Choice(alternatives) => alternatives
            .iter()
            .map(|it| all(it.terms().collect()))
            .fold(Presence::default(), Presence::or),
        other => {
            let mut parts = Vec::new();
            other.push_children(&mut parts);
            all(parts)
        }
    };
    known.insert(term, found);
    found
}

pub(crate) fn races(machine: &Machine<'_>, combined: &[Pair], changes: &[AccessId]) -> Vec<Race> {
    let pairs = combined.iter().copied();
    let variable = |it: AccessId| machine.trace.accesses[it].event.variable;
    let tied =
        pairs.filter(|&(first, second)| are_tied(machine, variable(first), variable(second)));
    tied.map(|(first, second)| race(machine, first, second, changes)).collect()
}

/// Where reads are combined whose variables a caller may know to be tied.
pub(crate) fn homes_if_tied(machine: &Machine<'_>, combined: &[Pair]) -> Vec<DefId> {
    let events = combined.iter().map(|it| [it.0, it.1].map(|it| &machine.trace.accesses[it].event));
    let open = events.filter(|pair| pair.iter().any(|it| machine.is_from_arguments(it.variable)));
    open.map(|[first, second]| Halves::of(machine, first.place, second.place).home()).collect()
}

fn are_apart(machine: &Machine<'_>, first: &Event, second: &Event) -> bool {
    // A transaction that sees both has a consistent view, and may compare it with an older one.
    let sees = |section: &Event, variable| {
        let mut events = machine.trace.accesses.values().map(|it| &it.event);
        events.any(|it| it.section == section.section && it.variable == variable)
    };
    first.flavour != Flavour::IORef
        && !sees(first, second.variable)
        && !sees(second, first.variable)
}

fn race(machine: &Machine<'_>, first: AccessId, second: AccessId, changes: &[AccessId]) -> Race {
    let [earlier, later] = [first, second].map(|it| &machine.trace.accesses[it].event);
    let is_main = machine.root.name(machine.program.db) == "main";
    let exposure = match machine.exposure(first, second, changes) {
        // Only threads that are seen can tear the report that a program makes of its own state.
        Exposure::ToOtherWriters(..) if is_main => Exposure::Private,
        exposure => exposure,
    };
    // A name that one helper gives to both would not tell them apart.
    let name = |it: &Event| match machine.home(it.variable) {
        Some((_, slot)) if slot.is_labelled() => slot.label.into(),
        _ => machine.name(it.variable),
    };
    Race {
        halves: Halves::of(machine, earlier.place, later.place),
        kind: RaceKind::TornRead { earlier: name(earlier) },
        variable: name(later),
        exposure,
    }
}
