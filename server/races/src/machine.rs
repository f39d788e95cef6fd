//! Runs one function on symbolic arguments. Evaluation is lazy and needs no types: an action is an
//! inert term until something runs it. Both sides of a branch are run and then joined, so the cost
//! follows the size of the code, not the number of its paths.

mod actions;
mod calls;
mod canonical;
mod data;
mod evaluate;
mod matching;
mod naming;
mod threads;
mod variables;

use bumpalo::Bump;
use haskell::Program;
use haskell::ir::{BindingId, Body, DefId, Group, Site, TypeId};
use la_arena::{Arena, ArenaMap, Idx};
use rustc_hash::FxHashMap;

use crate::term::{Place, Slot, Term, TermId, Terms};
use crate::trace::*;

/// How many calls deep a run looks.
const MAX_DEPTH: u32 = 7;
/// The steps of one run, and again of the checks on its trace.
const MAX_STEPS: u32 = 100_000;
/// The reads and writes of one run. The checks compare them in pairs.
const MAX_ACCESSES: usize = 500;

pub(crate) type FrameId = Idx<Frame>;
pub(crate) type ScopeId = Idx<Scope>;

/// One call of a top-level function. A closure keeps the frame in which it was written.
#[derive(Debug)]
pub(crate) struct Frame {
    pub(crate) def: DefId,
    pub(crate) caller: Option<Place>,
    kind: FrameKind,
    depth: u32,
    started: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FrameKind {
    Project,
    Model,
}

#[derive(Debug)]
pub(crate) struct Scope {
    entry: Entry,
    outer: Option<ScopeId>,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Value(BindingId, TermId),
    /// A position in `Machine::groups`.
    Recursive(usize),
}

/// What differs from one branch to another.
#[derive(Clone, Debug, Default)]
struct Path {
    end: Option<End>,
    held: Vec<HoldId>,
    guards: Option<GuardId>,
    /// What the current transaction has put in variables.
    store: Vec<Stored>,
    own_doing: Option<OwnDoing>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum End {
    Retried,
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stored {
    variable: TermId,
    /// `None` once it is changed in a way that is not followed.
    content: Option<Known>,
    write: Option<Place>,
}

/// What an action inherits from those around it.
#[derive(Clone, Debug)]
struct Context {
    thread: ThreadId,
    environment: TermId,
    transaction: Option<Section>,
    /// How a take acquires here: the left of `orElse` only tries.
    manner: Manner,
    /// Locks that are held if unseen code runs this callback at once.
    shelter: Vec<HoldId>,
}

pub(crate) struct Machine<'run> {
    pub(crate) program: Program<'run>,
    pub(crate) root: DefId,
    pub(crate) terms: Terms<'run>,
    pub(crate) trace: Trace,
    pub(crate) frames: Arena<Frame>,
    pub(crate) stopped_by: Option<Limit>,
    arena: &'run Bump,
    bodies: ArenaMap<FrameId, &'run Body>,
    /// These two save asking the database again.
    meanings: FxHashMap<DefId, calls::Meaning<'run>>,
    models: FxHashMap<&'run str, Option<calls::Callee<'run>>>,
    data_types: data::DataTypes<'run>,
    scopes: Arena<Scope>,
    groups: Vec<&'run Group>,
    /// The record that holds each cell, and where.
    homes: ArenaMap<CellId, (TermId, Slot<'run>)>,
    /// The record type of each `Term::Field`, where it is known.
    owners: FxHashMap<TermId, TypeId>,
    path: Path,
    context: Context,
    /// The first retry of the current transaction that is its own doing.
    self_inflicted: Option<OwnDoing>,
    /// For each moment so far, the first term that was made after it.
    clock: Vec<TermId>,
    steps_left: u32,
}

impl<'run> Machine<'run> {
    pub(crate) fn trace(program: Program<'run>, root: DefId, arena: &'run Bump) -> Self {
        let (mut terms, mut trace) = (Terms::new(arena), Trace::default());
        let clock = vec![terms.next_id()];
        let section = Section(Time(0));
        let context = Context {
            thread: trace.threads.alloc(Thread { forked: None, origin: Origin::Forked, section }),
            environment: terms.unknown(),
            transaction: None,
            manner: Manner::Blocking,
            shelter: Vec::new(),
        };
        let mut machine = Machine {
            program,
            root,
            terms,
            trace,
            frames: Arena::new(),
            stopped_by: None,
            arena,
            bodies: ArenaMap::default(),
            meanings: FxHashMap::default(),
            models: FxHashMap::default(),
            data_types: data::DataTypes::default(),
            scopes: Arena::new(),
            groups: Vec::new(),
            homes: ArenaMap::default(),
            owners: FxHashMap::default(),
            path: Path::default(),
            context,
            self_inflicted: None,
            clock,
            steps_left: MAX_STEPS,
        };
        let function = machine.enter(calls::Callee::of(program, root), None, FrameKind::Project, 0);
        let result = machine.run(function);
        machine.trace.result = machine.path.end.is_none().then_some(result);
        machine.path = Path::default();
        machine.release(result);
        if machine.steps_left == 0 {
            machine.trace.unfinished.extend(machine.frames.values().map(|frame| frame.def));
            machine.doubt_all_cells();
        }
        machine.steps_left = MAX_STEPS;
        machine
    }

    /// The calls that lead from the root to a place, and then the place.
    pub(crate) fn trail(&self, place: Place) -> Vec<Place> {
        let mut trail: Vec<_> =
            std::iter::successors(Some(place), |it| self.frames[it.frame].caller).collect();
        trail.reverse();
        trail
    }

    pub(crate) fn site(&self, place: Place) -> Site {
        Site::Expr(self.frames[place.frame].def, place.expr)
    }

    pub(crate) fn cell(&self, term: TermId) -> Option<&Cell> {
        if let Term::Cell(cell) = self.terms[term] { Some(&self.trace.cells[cell]) } else { None }
    }

    fn slice<T: Copy>(&self, items: impl ExactSizeIterator<Item = T>) -> &'run [T] {
        self.arena.alloc_slice_fill_iter(items)
    }

    fn concatenated<T: Copy>(&self, front: &[T], back: &[T]) -> &'run [T] {
        let item = |at| front.get(at).copied().unwrap_or_else(|| back[at - front.len()]);
        self.slice((0..front.len() + back.len()).map(item))
    }

    /// What a step of the run makes of each item.
    fn map<A, B: Copy>(
        &mut self,
        items: &'run [A],
        step: impl Fn(&mut Self, &'run A) -> B,
    ) -> &'run [B] {
        let arena = self.arena;
        arena.alloc_slice_fill_iter(items.iter().map(|it| step(self, it)))
    }

    fn body(&self, frame: FrameId) -> &'run Body {
        self.bodies[frame]
    }

    fn tick(&mut self) -> Time {
        self.clock.push(self.terms.next_id());
        Time(self.clock.len() as u32 - 1)
    }

    /// When the last of the unknowns in a canonical term came into the run.
    pub(crate) fn arrival(&self, term: TermId) -> Time {
        let last = self.terms.parts(term).filter(|&it| self.terms[it] == Term::Unknown).max();
        last.map_or(Time(0), |last| Time(self.clock.partition_point(|&it| it <= last) as u32 - 1))
    }

    fn moment(&mut self) -> Moment {
        Moment { thread: self.context.thread, time: self.tick() }
    }

    /// Whether a step was left to spend.
    fn spend(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        if self.steps_left == 0 {
            self.stopped_by.get_or_insert(Limit::Steps(MAX_STEPS));
        }
        self.steps_left > 0
    }
}
