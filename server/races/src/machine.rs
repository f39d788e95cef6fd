//! Runs one function on symbolic arguments. Evaluation is lazy and needs no types: an action is an
//! inert term until something runs it. Both sides of a branch are run and then joined, so the cost
//! follows the size of the code, not the number of its paths.

mod actions;
mod calls;
mod evaluate;
mod matching;
mod naming;
mod threads;
mod variables;

use std::cell::RefCell;

use haskell::Program;
use haskell::ir::{
    BindingId, Body, Constructor, ConstructorId, DataType, DefId, Group, Name, Site, TypeId,
};
use la_arena::{Arena, ArenaMap, Idx};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Place, Term, TermId, Terms};
use crate::trace::*;

/// How many calls deep a run looks.
const MAX_DEPTH: u32 = 7;
/// The steps of one run, and again of the checks on its trace.
const MAX_STEPS: u32 = 100_000;
/// The reads and writes of one run. The checks compare them in pairs.
const MAX_ACCESSES: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Calls(u32),
    Steps(u32),
    Accesses(usize),
    Expressions(usize),
}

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
    pub(crate) stopped_by: Option<Limit>,
    bodies: ArenaMap<FrameId, &'db Body>,
    /// These three save asking the database again.
    meanings: FxHashMap<DefId, calls::Meaning<'db>>,
    models: FxHashMap<&'db str, Option<calls::Callee<'db>>>,
    data_types: RefCell<FxHashMap<TypeId, Option<&'db DataType>>>,
    scopes: Arena<Scope>,
    groups: Vec<&'db Group>,
    reduced: ArenaMap<TermId, TermId>,
    canonical: FxHashMap<TermId, TermId>,
    released: FxHashSet<TermId>,
    names: FxHashMap<TermId, Name>,
    /// The record type of each `Term::Field`, where it is known.
    owners: FxHashMap<TermId, TypeId>,
    path: Path,
    context: Context,
    /// The first retry of the current transaction that is its own doing.
    self_inflicted: Option<OwnDoing>,
    /// For each moment so far, how many terms there were.
    clock: Vec<u32>,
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
            stopped_by: None,
            bodies: ArenaMap::default(),
            meanings: FxHashMap::default(),
            models: FxHashMap::default(),
            data_types: RefCell::default(),
            scopes: Arena::new(),
            groups: Vec::new(),
            reduced: ArenaMap::default(),
            canonical: FxHashMap::default(),
            released: FxHashSet::default(),
            names: FxHashMap::default(),
            owners: FxHashMap::default(),
            path: Path::default(),
            context,
            self_inflicted: None,
            clock: vec![0],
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

    fn data_type(&self, id: TypeId) -> Option<&'db DataType> {
        *self.data_types.borrow_mut().entry(id).or_insert_with(|| self.program.data_type(id))
    }

    fn constructor(&self, id: ConstructorId) -> Option<&'db Constructor> {
        self.data_type(id.data)?.constructors.get(id.index as usize)
    }

    pub(crate) fn constructor_name(&self, id: ConstructorId) -> &'db str {
        self.constructor(id).map_or("", |it| &it.name)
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
        self.bodies[frame]
    }

    fn tick(&mut self) -> Time {
        self.clock.push(self.terms.count());
        Time(self.clock.len() as u32 - 1)
    }

    /// When the last of the unknowns in a canonical term came into the run.
    pub(crate) fn arrival(&self, term: TermId) -> Time {
        let unknowns = self.terms.parts(term).into_iter().filter_map(|it| match self.terms[it] {
            Term::Unknown(number) => Some(number),
            _ => None,
        });
        let last = unknowns.max().unwrap_or(0);
        Time(self.clock.partition_point(|&count| count <= last) as u32 - 1)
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
