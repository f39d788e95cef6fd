//! Runs one function's IO and STM on arbitrary arguments, and gathers what must be proved.
//!
//! This is the T-transformation: an action becomes a function from a heap to a result and a heap.
//! Exploring comes first; the invariants are applied afterwards, once it is known which
//! variables turned out to be guarded.

mod actions;
mod binding;
mod callees;
mod contracts;
mod events;
mod exports;
mod goals;
mod guarded;
mod heap;
mod invariants;
mod io;
mod loop_functions;
mod loops;
mod loops_in_stm;
mod ownership;
mod root;
mod stm;
mod thread;
mod transaction;
mod trial;
mod witness;

use std::rc::Rc;

use base::ObligationKind;
use haskell::ir::{DefId, Name, Site};
use rustc_hash::FxHashMap;
use solver::Term;

pub(crate) use exports::UNSEEN_USERS;
pub(crate) use heap::Heap;
pub(crate) use root::Root;
use thread::Thread;
pub(crate) use transaction::Scene;

use crate::evaluate::{Escaped, EventId, Key, Limit, Machine, Scope, Thunk, Ty};

/// What a goal counts towards. Without a kind it is no obligation, and shows only if it fails.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    pub(crate) kind: Option<ObligationKind>,
    pub(crate) site: Site,
    pub(crate) name: Name,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Problem {
    Invariant {
        site: Site,
        claim: Name,
    },
    Initial {
        site: Site,
        claim: Name,
    },
    Contract {
        claim: Name,
    },
    Crash {
        site: Site,
        reason: Name,
    },
    Precondition {
        site: Site,
        callee: Name,
        claim: Name,
    },
    /// No fault of the program's: something that stands in the way of a proof.
    Obstacle {
        site: Site,
        reason: Name,
    },
}

#[derive(Clone)]
pub(crate) struct Goal {
    pub(crate) target: Target,
    pub(crate) problem: Problem,
    /// The problem cannot occur unless this holds.
    pub(crate) failure: Term,
    /// Whether a run that shows the problem is one that the program can really have.
    pub(crate) is_refutable: bool,
    /// The call, in the function explored, that leads here.
    pub(crate) via: Option<Site>,
    /// The condition on which the code is reached.
    pub(crate) path: Term,
    pub(crate) steps: Steps,
    moment: Moment,
    view: witness::View,
}

/// The same invariant at points within a long transaction. Where it holds there, the solver need
/// not try every combination of the branches before.
#[derive(Clone, Default)]
pub(crate) struct Steps {
    /// Follows from the goal's failure.
    pub(crate) premises: Vec<Term>,
    /// That the invariant is false at each point, in order.
    pub(crate) failures: Vec<Term>,
}

impl Goal {
    /// It follows from the failure, and says nothing of how the code is reached.
    pub(crate) fn failure_on_any_path(&self, terms: &mut solver::Terms) -> Term {
        let assumed = terms.conjuncts(self.failure);
        let mut path = terms.conjuncts(self.path);
        path.retain(|it| assumed.contains(it));
        terms.substitute(self.failure, &mut path.into_iter().map(|it| (it, Term::TRUE)).collect())
    }
}

/// A point in one thread's run.
#[derive(Clone, Default)]
struct Moment {
    sequence: u32,
    /// The transactions before it, whose reads satisfied the invariants.
    history: Vec<usize>,
    /// The user's names for the arbitrary values so far.
    named: Vec<(Name, Thunk, Ty)>,
}

/// What holds of the code being run, and not of the code after it.
#[derive(Clone)]
struct Context {
    path: Term,
    position: Key,
    via: Option<Site>,
    duty: Duty,
    /// How many callees have been entered only to learn more of their results.
    optional_depth: u32,
}

#[derive(Clone, Default)]
struct Duty {
    /// The contract that this code is checked against.
    contract: Option<Target>,
    minds_crashes: bool,
    owes_preconditions: bool,
    /// Another exploration checks these transactions, for all arguments.
    is_covered: bool,
    /// The arguments of this closure are made up: unseen code chooses the real ones.
    is_speculative: bool,
    /// It is what the function explored returns, and so its callers' to run.
    is_returned: bool,
}

impl Context {
    fn new(position: Key, duty: Duty) -> Context {
        Context { path: Term::TRUE, position, via: None, duty, optional_depth: 0 }
    }

    fn step(&self, step: u8) -> Context {
        Context { position: self.position.with(step), ..self.clone() }
    }
}

/// A name that a verified target rests on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reliance {
    pub(crate) target: Target,
    pub(crate) site: Site,
    pub(crate) name: Name,
}

#[derive(Clone)]
struct Escape {
    site: Site,
    what: Escaped,
    destination: Name,
    condition: Term,
}

/// Everything found so far. A loop that must be explored again takes back its first attempt.
#[derive(Clone, Default)]
pub(crate) struct Found {
    pub(crate) targets: Vec<Target>,
    pub(crate) goals: Vec<Goal>,
    pub(crate) reliances: Vec<Reliance>,
    pub(crate) scenes: Vec<Rc<Scene>>,
    instances: Vec<Rc<ownership::Instance>>,
    /// When and where each record with an invariant was taken apart.
    opened: Vec<(u32, Term, usize)>,
    escapes: Vec<Escape>,
    /// The variables that the function gives to its callers bare.
    returned: Vec<Term>,
    /// The scenes of the STM actions that it gives to other code.
    strays: Vec<usize>,
    /// It lends variables to a parameter, or builds a record of its arguments.
    leaves_to_callers: bool,
    /// Where each construction and each closure has already been dealt with.
    handled: FxHashMap<EventId, Term>,
}

/// Whether a function gives its callers something that only they can check.
pub(crate) type Exposes<'a> = &'a dyn Fn(DefId) -> bool;

pub(crate) struct Explorer<'a> {
    pub(crate) machine: Machine<'a>,
    pub(crate) found: Found,
    /// Whether a loop was covered by assuming no more than the invariants at each turn.
    pub(crate) summarised_loop: bool,
    /// Whether such a loop in STM could be a recursive function instead.
    pub(crate) has_loop_for_induction: bool,
    /// Whether the code was run to its end, so that every target is known.
    pub(crate) has_run_all: bool,
    root: Root,
    exposes: Exposes<'a>,
    allocations: Vec<ownership::Allocation>,
    frames: Vec<loops::Frame>,
    /// The transaction being run.
    scene: Option<Scene>,
    sequence: u32,
    depth: usize,
    /// In a trial, the condition on which each invariant is assumed.
    switches: Option<FxHashMap<Site, Term>>,
}

/// Running an action recurses once for each statement.
const DEEPEST: Limit = Limit { most: 3_000, of: "actions in a row" };

impl<'a> Explorer<'a> {
    pub(crate) fn explore(machine: Machine<'a>, root: Root, exposes: Exposes<'a>) -> Explorer<'a> {
        Explorer::new(machine, root, exposes).run()
    }

    fn new(machine: Machine<'a>, root: Root, exposes: Exposes<'a>) -> Explorer<'a> {
        Explorer {
            machine,
            found: Found::default(),
            summarised_loop: false,
            has_loop_for_induction: false,
            has_run_all: false,
            root,
            exposes,
            allocations: Vec::new(),
            frames: Vec::new(),
            scene: None,
            sequence: 0,
            depth: 0,
            switches: None,
        }
    }

    fn run(mut self) -> Explorer<'a> {
        self.run_root();
        self.has_run_all = !self.machine.is_exhausted();
        if !matches!(self.root, Root::Interface(_)) {
            self.exactly(Explorer::apply_invariants);
        }
        self
    }

    fn terms(&mut self) -> &mut solver::Terms {
        self.machine.terms()
    }

    fn tick(&mut self) -> u32 {
        self.sequence += 1;
        self.sequence
    }

    fn now(&self, thread: &Thread) -> Moment {
        Moment {
            sequence: self.sequence,
            history: thread.history.clone(),
            named: thread.named.clone(),
        }
    }

    fn visit(&mut self, target: &Target) {
        if !self.found.targets.contains(target) {
            self.found.targets.push(target.clone());
        }
    }

    fn add_goal(&mut self, goal: Goal) {
        self.visit(&goal.target);
        if goal.failure != Term::FALSE {
            self.found.goals.push(goal);
        }
    }

    fn goal(
        &self,
        target: &Target,
        problem: Problem,
        failure: Term,
        context: &Context,
        moment: Moment,
    ) -> Goal {
        let is_refutable = match problem {
            Problem::Obstacle { .. } => false,
            Problem::Precondition { .. } => !context.duty.is_speculative,
            _ => true,
        };
        Goal {
            target: target.clone(),
            problem,
            failure,
            is_refutable,
            via: context.via,
            path: context.path,
            steps: Steps::default(),
            moment,
            view: witness::View::default(),
        }
    }

    fn descend<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= DEEPEST.most {
            self.machine.exhaust(DEEPEST);
        }
        self.machine.descend(|_| ())?;
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        Some(result)
    }

    fn undecided<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        self.machine.branches += 1;
        let result = step(self);
        self.machine.branches -= 1;
        result
    }

    /// Runs code whose values matter, so that no call in it is glossed over.
    fn exactly<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.machine.needs_values, true);
        let result = step(self);
        self.machine.needs_values = outer;
        result
    }

    /// Runs code that may run any number of times.
    fn in_new_scope<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        let outer: Scope = self.machine.scope;
        self.machine.scope = self.machine.new_scope();
        let result = step(self);
        self.machine.scope = outer;
        result
    }
}
