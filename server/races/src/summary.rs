//! What one function does to shared variables, with its callees looked through. It holds no
//! offsets, so an edit elsewhere leaves it as it is.

use base::SourceFile;
use bumpalo::Bump;
use haskell::ir::{DefId, Name, Site, TypeId};
use haskell::{Program, Project};
use rustc_hash::FxHashSet;
use salsa::Database;

use crate::footprint::Footprint;
use crate::gaps::{Gap, gaps};
use crate::machine::Machine;
use crate::relevance::reach;
use crate::term::Place;
use crate::trace::Polarity;
use crate::{nesting, stale, torn};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) races: Vec<Race>,
    pub(crate) nestings: Vec<Nesting>,
    /// No caller can make these two right.
    pub(crate) reentries: Vec<Reentry>,
    pub(crate) stalls: Vec<Stall>,
    /// Each lock that it takes and releases.
    pub(crate) locks: Vec<Lock>,
    /// The primitives that change each class of variable.
    pub(crate) writes: FxHashSet<(Class, Site)>,
    /// The halves of `races` and `nestings`.
    pub(crate) judged: FxHashSet<Halves>,
    /// The callees that it ran to their end.
    pub(crate) seen_through: FxHashSet<DefId>,
    /// The homes of the pairs of steps that a caller's arguments, locks or threads can still decide.
    pub(crate) open: FxHashSet<DefId>,
    pub(crate) gaps: Vec<Gap>,
    pub(crate) footprint: Option<Footprint>,
    /// Then it holds nothing else.
    pub(crate) has_panicked: bool,
}

/// Two operations, seen from the innermost function that holds both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Halves {
    pub(crate) first: Half,
    pub(crate) second: Half,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Half {
    /// The primitive itself, or the call that leads to it.
    pub(crate) call: Site,
    pub(crate) primitive: Site,
}

/// The variables that may be one and the same in two summaries.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Global(DefId),
    Field { owner: Option<TypeId>, label: Name },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Race {
    pub(crate) halves: Halves,
    pub(crate) kind: RaceKind,
    pub(crate) variable: Name,
    pub(crate) exposure: Exposure,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum RaceKind {
    LostUpdate,
    CheckThenAct(Act),
    TornRead { earlier: Name },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Act {
    Change,
    Insert,
    Index,
}

/// Whether another thread can come between the halves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Exposure {
    Locked,
    Private,
    /// An `IORef` that only a caller can show to be shared.
    Unseen,
    /// Only if the project changes the class somewhere other than at these primitives.
    ToOtherWriters(Class, Vec<Site>),
    /// If the function's callers run it in several threads.
    Presumed,
    Exposed,
}

/// `inner` is taken while `outer` is held.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Nesting {
    pub(crate) halves: Halves,
    pub(crate) outer: Lock,
    pub(crate) inner: Lock,
    /// The other locks that are held.
    pub(crate) gates: Vec<Lock>,
    /// The thread of this summary, if it alone runs this code on these locks.
    pub(crate) only_thread: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lock {
    /// Tells the locks of one summary apart.
    pub(crate) instance: u32,
    /// `None` too for a lock that never leaves the function that makes it.
    pub(crate) class: Option<Class>,
    pub(crate) polarity: Polarity,
    pub(crate) name: Name,
    pub(crate) full_name: Name,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reentry {
    pub(crate) halves: Halves,
    pub(crate) lock: Lock,
}

/// A transaction that never commits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stall {
    /// The calls that lead to it, and then its `atomically`.
    pub(crate) trail: Vec<Site>,
    pub(crate) variable: Name,
    pub(crate) look: Site,
    pub(crate) write: Option<Site>,
}

/// The summary of one function: work that any thread can do ahead of [`crate::diagnostics`].
#[derive(Clone, Copy, Debug)]
pub struct Task(DefId);

impl Task {
    pub fn run(self, Program { db, project }: Program<'_>) {
        summary(db, project, self.0);
    }
}

/// The part of a file's check that waits for none of its importers.
pub fn tasks(Program { db, project }: Program<'_>, file: SourceFile) -> Vec<Task> {
    reach(db, project, file).functions.iter().copied().map(Task).collect()
}

#[salsa::tracked]
pub(crate) fn summary(db: &dyn Database, project: Project, def: DefId) -> Summary {
    base::surviving_panic(db, || summarise(Program { db, project }, def))
        .unwrap_or_else(|| Summary { has_panicked: true, ..Summary::default() })
}

fn summarise(program: Program<'_>, def: DefId) -> Summary {
    let arena = Bump::new();
    let mut machine = Machine::trace(program, def, &arena);
    let mut summary = Summary::default();
    let changes = stale::changes(&mut machine);
    let stale_races = stale::races(&mut machine, &changes);
    let combined = torn::combined_reads(&mut machine);
    for race in stale_races.into_iter().chain(torn::races(&machine, &combined, &changes)) {
        summary.judged.insert(race.halves);
        if !summary.races.contains(&race) {
            summary.races.push(race);
        }
    }
    nesting::summarise(&machine, &mut summary);
    for stuck in &machine.trace.stuck {
        summary.stalls.push(Stall {
            trail: machine.trail(stuck.transaction).iter().map(|&it| machine.site(it)).collect(),
            variable: machine.name(stuck.cause.variable),
            look: machine.site(stuck.cause.look),
            write: stuck.cause.write.map(|it| machine.site(it)),
        });
    }
    for &change in &changes {
        let event = &machine.trace.accesses[change].event;
        summary
            .writes
            .extend(machine.class(event.variable).map(|it| (it, machine.site(event.place))));
    }
    let places: FxHashSet<_> = machine.trace.accesses.values().map(|it| it.event.place).collect();
    let callees = places.into_iter().flat_map(|it| machine.trail(it));
    let callees = callees.map(|it| machine.site(it).owner());
    summary.seen_through = callees.filter(|it| !machine.trace.unfinished.contains(it)).collect();
    let undecided = summary
        .races
        .iter()
        .filter(|it| !matches!(it.exposure, Exposure::Locked | Exposure::Private));
    summary.open.extend(undecided.map(|it| it.halves.home()));
    summary.open.extend(stale::homes_if_aliased(&mut machine, &changes));
    summary.open.extend(torn::homes_if_tied(&machine, &combined));
    summary.footprint = Footprint::of(&mut machine, &changes);
    summary.gaps = gaps(&mut machine, &changes);
    summary
}

impl Halves {
    pub(crate) fn of(machine: &Machine<'_>, first: Place, second: Place) -> Halves {
        let (earlier, later) = (machine.trail(first), machine.trail(second));
        let shared = earlier.iter().zip(&later).take_while(|(a, b)| a.frame == b.frame);
        let (&to_first, &to_second) = shared.last().unwrap_or((&first, &second));
        let half =
            |call, primitive| Half { call: machine.site(call), primitive: machine.site(primitive) };
        Halves { first: half(to_first, first), second: half(to_second, second) }
    }

    pub(crate) fn home(self) -> DefId {
        self.second.call.owner()
    }
}
