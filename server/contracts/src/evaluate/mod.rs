//! A lazy evaluator for the core, over terms.
//!
//! It merges branches instead of enumerating paths, and carries with each value a [`Status`]: the
//! conditions under which getting it crashes or diverges. Terms over constants are constants, so
//! on concrete inputs it is a plain interpreter, which is how counterexamples are replayed.

mod apply;
mod classes;
mod contracted;
mod derived;
mod environment;
mod escapes;
mod expr;
mod fusion;
mod inputs;
mod judge;
mod lemmas;
mod limits;
mod maps;
mod merge;
mod numbers;
mod pattern;
mod primitives;
mod records;
mod recursion;
mod reify;
mod shapes;
mod show;
mod sorts;
mod status;
mod summary;
mod template;
mod types;
mod unseen;
mod value;

use std::rc::Rc;

use haskell::Program;
use haskell::ir::DefId;
use prover::{Fact, Prover, Theory};
use rustc_hash::FxHashMap;
use solver::{Sort, Symbol, Term, Terms};

pub(crate) use contracted::{ContractCall, Signature, Trust};
pub(crate) use environment::Env;
pub(crate) use inputs::{Assignment, Decides, Key};
pub(crate) use judge::{Bench, Direction, Heaps, Judgement, Reader};
pub(crate) use limits::{Culprit, Limit, Overrun};
pub(crate) use records::Truth;
pub(crate) use recursion::Call;
pub(crate) use shapes::Shape;
pub(crate) use show::Names;
pub(crate) use sorts::Identity;
pub(crate) use status::{Escaped, Event, EventId, Status};
pub(crate) use types::{Oversize, Ty, Types};
pub(crate) use value::{Action, Evaluated, Function, FunctionKind, Origin, Thunk, Value};

use crate::project::{Annotations, Known};

#[derive(Clone, Debug)]
pub(crate) enum Mode {
    /// Inputs are any values, and a recursive call is a term. Every behaviour is covered.
    Prove(Detail),
    /// Inputs are small, and recursion is cut off. Every behaviour covered is real.
    Search { depth: u32 },
    /// As `Search`, with a value for each choice.
    Replay { depth: u32, assignment: Rc<Assignment> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Coarse,
    /// Looks into more callees, and states facts about maps as lists.
    Fine,
    /// As `Fine`, and a loop in STM that writes fixed variables is a recursive function.
    Inductive,
}

/// The number of a stretch of code that may run many times for one run of what is around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scope(u32);

pub(crate) struct Surroundings {
    parameters: Vec<Term>,
    facts: Vec<Fact>,
}

pub(crate) struct Machine<'a> {
    pub(crate) program: Program<'a>,
    pub(crate) known: &'a Known,
    pub(crate) annotations: &'a Annotations,
    pub(crate) prover: Prover<'a>,
    pub(crate) mode: Mode,
    pub(crate) types: Types<'a>,
    pub(crate) theory: Theory,
    pub(crate) facts: Vec<Fact>,
    pub(crate) scope: Scope,
    /// How many variables have been made. Nothing older than a value can be a newer one.
    pub(crate) clock: u32,
    /// Whether [`Detail::Fine`] would have done anything else.
    pub(crate) skipped_detail: bool,
    /// Whether code was taken for unseen, because the proof had grown large.
    pub(crate) has_glossed: bool,
    /// Whether the values being computed matter, and not only what they hold.
    pub(crate) needs_values: bool,
    /// Whether a deeper search would cover more.
    pub(crate) was_cut_off: bool,
    pub(crate) events: status::Events,
    pub(crate) inputs: inputs::Inputs,
    pub(crate) contracts: contracted::Contracts<'a>,
    instances: environment::Instances<'a>,
    sorts: sorts::Sorts,
    summaries: summary::Summaries,
    recursion: recursion::Recursion,
    constants: FxHashMap<DefId, Thunk>,
    /// What each `unsafePerformIO` gave.
    performed: Vec<Value>,
    /// The variables of the definitions and templates being built, innermost last.
    parameters: Vec<Term>,
    scopes: u32,
    pub(crate) work: limits::Work,
    /// How many undecided branches are being evaluated.
    pub(crate) branches: u32,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        program: Program<'a>,
        prover: Prover<'a>,
        mode: Mode,
        trust: &'a dyn Fn(DefId) -> Trust,
    ) -> Machine<'a> {
        let types = Types::new(program);
        let mut theory = Theory::default();
        Machine {
            program,
            known: types.known,
            annotations: types.annotations,
            prover,
            mode,
            types,
            sorts: sorts::Sorts::new(&mut theory.terms),
            theory,
            facts: Vec::new(),
            scope: Scope::default(),
            clock: 0,
            skipped_detail: false,
            has_glossed: false,
            needs_values: false,
            was_cut_off: false,
            events: status::Events::default(),
            inputs: inputs::Inputs::default(),
            contracts: contracted::Contracts::new(trust),
            instances: environment::Instances::default(),
            summaries: summary::Summaries::default(),
            recursion: recursion::Recursion::default(),
            constants: FxHashMap::default(),
            performed: Vec::new(),
            parameters: Vec::new(),
            scopes: 0,
            work: limits::Work::default(),
            branches: 0,
        }
    }

    pub(crate) fn terms(&mut self) -> &mut Terms {
        &mut self.theory.terms
    }

    pub(crate) fn is_proving(&self) -> bool {
        matches!(self.mode, Mode::Prove(_))
    }

    pub(crate) fn new_scope(&mut self) -> Scope {
        self.scopes += 1;
        Scope(self.scopes)
    }

    /// Any value, and another for each use of the definition being built.
    pub(crate) fn fresh(&mut self, sort: Sort) -> Term {
        let symbol = self.uninterpreted(sort);
        self.theory.terms.apply(symbol, &self.parameters)
    }

    /// Sets aside the parameters and facts so far, for the body of a function of the theory.
    pub(crate) fn begin_definition(&mut self, parameters: &[Term]) -> Surroundings {
        let parameters = std::mem::replace(&mut self.parameters, parameters.to_vec());
        Surroundings { parameters, facts: std::mem::take(&mut self.facts) }
    }

    /// Gives the facts of the body.
    pub(crate) fn end_definition(&mut self, outer: Surroundings) -> Vec<Fact> {
        self.parameters = outer.parameters;
        std::mem::replace(&mut self.facts, outer.facts)
    }

    /// A symbol that no search may choose a meaning for.
    fn uninterpreted(&mut self, result: Sort) -> Symbol {
        self.theory.new_symbol(result, prover::Role::Unknown)
    }

    /// Evaluates something that matters only where `condition` holds.
    pub(crate) fn under<T>(&mut self, condition: Term, step: impl FnOnce(&mut Self) -> T) -> T {
        let is_undecided = u32::from(condition != Term::TRUE);
        self.branches += is_undecided;
        let result = step(self);
        self.branches -= is_undecided;
        result
    }
}
