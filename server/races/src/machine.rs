//! Runs one function on symbolic arguments. Evaluation is lazy and needs no types: an action is an
//! inert term until something runs it. Both sides of a branch are run and then joined, so the cost
//! follows the size of the code, not the number of its paths.

mod actions;
mod evaluate;
mod matching;
mod naming;
mod threads;
mod variables;

use haskell::Program;
use haskell::ir::{BindingId, Body, ConstructorId, DefId, Group, Name, Site, TypeId};
use la_arena::{Arena, Idx};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Place, Term, TermId, Terms};
use crate::trace::*;

/// How many calls deep a run looks.
const MAX_DEPTH: u32 = 7;
/// The steps of one run, and again of the checks on its trace.
const MAX_STEPS: u32 = 40_000;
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

pub(crate) struct Machine<'db> {
    pub(crate) program: Program<'db>,
    pub(crate) root: DefId,
    pub(crate) terms: Terms,
    pub(crate) trace: Trace,
    pub(crate) frames: Arena<Frame>,
    bodies: FxHashMap<DefId, &'db Body>,
    scopes: Arena<Scope>,
    groups: Vec<&'db Group>,
    reduced: FxHashMap<TermId, TermId>,
    canonical: FxHashMap<TermId, TermId>,
    released: FxHashSet<TermId>,
    names: FxHashMap<TermId, Name>,
    /// The record type of each `Term::Field`, where it is known.
    owners: FxHashMap<TermId, TypeId>,
    path: Path,
    context: Context,
    /// The first retry of the current transaction that is its own doing.
    self_inflicted: Option<OwnDoing>,
    clock: Time,
    steps_left: u32,
}

impl<'db> Machine<'db> {
    pub(crate) fn trace(program: Program<'db>, root: DefId) -> Machine<'db> {
        let (mut terms, mut trace) = (Terms::default(), Trace::default());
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
            bodies: FxHashMap::default(),
            scopes: Arena::new(),
            groups: Vec::new(),
            reduced: FxHashMap::default(),
            canonical: FxHashMap::default(),
            released: FxHashSet::default(),
            names: FxHashMap::default(),
            owners: FxHashMap::default(),
            path: Path::default(),
            context,
            self_inflicted: None,
            clock: Time(0),
            steps_left: MAX_STEPS,
        };
        let function = machine.enter(root, None, FrameKind::Project, 0);
        let result = machine.run(function);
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

    pub(crate) fn constructor_name(&self, id: ConstructorId) -> &'db str {
        self.program.constructor(id).map_or("", |it| &it.name)
    }

    /// A constructor of the library's base module.
    fn builtin(&mut self, data: &str, index: u32, fields: &[TermId]) -> TermId {
        let Some(data) = self.program.library_type("Interlock.Base", data) else {
            return self.terms.unknown();
        };
        let constructor = self.terms.add(Term::Constructor(ConstructorId { data, index }));
        match fields {
            [] => constructor,
            _ => self.terms.add(Term::Apply(constructor, fields.into())),
        }
    }

    fn body(&self, frame: FrameId) -> &'db Body {
        self.bodies[&self.frames[frame].def]
    }

    fn tick(&mut self) -> Time {
        self.clock.0 += 1;
        self.clock
    }

    fn moment(&mut self) -> Moment {
        Moment { thread: self.context.thread, time: self.tick() }
    }

    /// Whether a step was left to spend.
    fn spend(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.steps_left > 0
    }
}
