//! Values in weak head normal form, and the thunks that give them.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use haskell::ir::{ConstructorId, ExprId, Site};
use solver::Term;

use super::merge::Alternatives;
use super::reify::Reified;
use super::template::Template;
use super::{Call, ContractCall, Env, Limit, Machine, Scope, Status, Ty};

/// Newtypes are erased, and numbers, `Bool`s and `TVar`s are always terms.
#[derive(Clone)]
pub(crate) enum Value {
    /// Evaluation does not get here.
    Absent,
    Symbolic(Rc<Symbolic>),
    Data(Rc<Data>),
    Function(Rc<Function>),
    Action(Rc<Action>),
    Exception(Ty, Thunk),
    Choice(Rc<Choice>),
}

#[derive(Clone)]
pub(crate) struct Symbolic {
    pub(crate) term: Term,
    pub(crate) ty: Ty,
    pub(crate) origin: Origin,
    /// The status of evaluating all of its parts.
    pub(crate) doubt: Status,
    /// The same value by one more step of its call, where it may be infinite.
    pub(crate) unfolding: Option<Thunk>,
    /// The call of `map` that gave it, if its elements hold code or variables.
    pub(crate) image_of: Option<Rc<Call>>,
}

impl Symbolic {
    pub(super) fn new(term: Term, ty: Ty, origin: Origin, doubt: Status) -> Rc<Symbolic> {
        Rc::new(Symbolic { term, ty, origin, doubt, unfolding: None, image_of: None })
    }
}

/// What is known of the variables, records and code within a term.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    /// The clock when the youngest of them could have been made.
    pub(crate) age: u32,
    /// It may hold a record with an invariant that was built in the code being explored.
    pub(crate) is_built: bool,
    /// The variables that it may hold bare and that may be guarded. All others are not.
    pub(crate) exposed: Vec<Term>,
    /// Code that touches nothing guarded here: an import without source, or a parameter, which
    /// each caller supplies and answers for.
    pub(crate) is_harmless: bool,
}

impl Origin {
    /// A truth value in `exposed` stands for variables that cannot be named.
    pub(crate) const ANY_VARIABLE: Term = Term::TRUE;

    pub(crate) fn join(&mut self, other: &Origin) {
        self.age = self.age.max(other.age);
        self.is_built |= other.is_built;
        self.is_harmless &= other.is_harmless;
        self.exposed.extend(&other.exposed);
        self.exposed.sort_unstable();
        self.exposed.dedup();
    }
}

pub(crate) struct Data {
    pub(crate) constructor: ConstructorId,
    pub(crate) ty: Ty,
    pub(crate) fields: Vec<Thunk>,
}

pub(crate) struct Choice {
    pub(crate) condition: Term,
    pub(crate) yes: Value,
    pub(crate) no: Value,
    // Choices share their branches, so every walk over them must remember its result.
    pub(super) alternatives: OnceCell<Rc<Alternatives>>,
    pub(super) reified: RefCell<Option<(Ty, Reified)>>,
}

#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) kind: FunctionKind,
    pub(crate) arity: usize,
    pub(crate) arguments: Vec<Thunk>,
}

pub(crate) type Native = Rc<dyn Fn(&mut Machine<'_>, &[Thunk], Site) -> Evaluated>;

#[derive(Clone)]
pub(crate) enum FunctionKind {
    Lambda(ExprId, Env),
    /// With its whole type, and where it was named.
    Native(Native, Ty, Site),
    /// With a term for each hole.
    Template(Rc<Template>, Vec<Term>),
}

/// An action of IO or STM. Which it is shows when it is run.
pub(crate) enum Action {
    Return(Thunk),
    Bind(Thunk, Thunk, Site),
    /// A function of the project, or a recursive one, with all of its arguments.
    Call(Rc<Call>),
    Contracted(Rc<ContractCall>),

    Retry,
    OrElse(Thunk, Thunk),
    Raise(Thunk),
    Rescue(Thunk, Thunk, Site),
    /// Each with the type of the content.
    NewVariable(Thunk, Ty, Site),
    Read(Thunk, Ty),
    Write(Thunk, Thunk, Ty, Site),
    Given(Thunk),
    Unsafely(Thunk, Ty, Site),

    Atomically(Thunk, Site),
    Quietly(Thunk),
    Abort,
    Recover(Thunk, Thunk),
    Spawn(Thunk),
    Concurrently(Thunk, Thunk, Ty),
    /// Stores these values where any thread may find them, and returns anything of the type.
    Effect(Vec<(Thunk, Ty)>, Ty, Site),
    Invariant(ExprId, Env),
    Always(Site),
}

#[derive(Clone)]
pub(crate) struct Evaluated {
    pub(crate) value: Value,
    pub(crate) status: Status,
}

impl From<Value> for Evaluated {
    fn from(value: Value) -> Evaluated {
        Evaluated { value, status: Status::CLEAN }
    }
}

impl From<Action> for Evaluated {
    fn from(action: Action) -> Evaluated {
        Value::Action(Rc::new(action)).into()
    }
}

impl Evaluated {
    pub(crate) fn diverging() -> Evaluated {
        Evaluated { value: Value::Absent, status: Status::diverging() }
    }

    /// A run that a search does not follow, or that has gone past a limit.
    pub(crate) fn abandoned() -> Evaluated {
        Evaluated { value: Value::Absent, status: Status::passing(Term::FALSE) }
    }
}

#[derive(Clone)]
pub(crate) struct Thunk(Rc<ThunkCell>);

struct ThunkCell {
    state: RefCell<State>,
    scope: Scope,
    reified: RefCell<Option<(Ty, Reified)>>,
}

enum State {
    Done(Evaluated),
    Delayed(Box<dyn FnOnce(&mut Machine<'_>) -> Evaluated>),
    Running,
}

impl Thunk {
    pub(crate) fn ready(evaluated: impl Into<Evaluated>) -> Thunk {
        Thunk::new(State::Done(evaluated.into()), Scope::default())
    }

    fn new(state: State, scope: Scope) -> Thunk {
        Thunk(Rc::new(ThunkCell { state: RefCell::new(state), scope, reified: RefCell::new(None) }))
    }

    pub(crate) fn is(&self, other: &Thunk) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn reified(&self) -> &RefCell<Option<(Ty, Reified)>> {
        &self.0.reified
    }
}

impl Machine<'_> {
    pub(crate) fn delay(
        &self,
        compute: impl FnOnce(&mut Machine<'_>) -> Evaluated + 'static,
    ) -> Thunk {
        Thunk::new(State::Delayed(Box::new(compute)), self.scope)
    }

    pub(crate) fn force(&mut self, thunk: &Thunk) -> Evaluated {
        if let State::Done(evaluated) = &*thunk.0.state.borrow() {
            return evaluated.clone();
        }
        let State::Delayed(compute) = thunk.0.state.replace(State::Running) else {
            // It needs its own value. That may be only in a branch that is never taken.
            let status = self.looping();
            return Evaluated { value: Value::Absent, status };
        };
        let outer = std::mem::replace(&mut self.scope, thunk.0.scope);
        let evaluated = self.descend(compute).unwrap_or_else(Evaluated::abandoned);
        self.scope = outer;
        thunk.0.state.replace(State::Done(evaluated.clone()));
        evaluated
    }

    fn looping(&mut self) -> Status {
        if self.is_proving() {
            self.exhaust(Limit::DEPTH);
        }
        Status::diverging()
    }

    /// Evaluates `first`, and then what `next` makes of its value.
    pub(crate) fn and_then(
        &mut self,
        first: Evaluated,
        next: impl FnOnce(&mut Self, Value) -> Evaluated,
    ) -> Evaluated {
        if matches!(first.value, Value::Absent) {
            return first;
        }
        let second = next(self, first.value);
        self.after(&first.status, second)
    }

    pub(crate) fn with_forced(
        &mut self,
        thunk: &Thunk,
        next: impl FnOnce(&mut Self, Value) -> Evaluated,
    ) -> Evaluated {
        let first = self.force(thunk);
        self.and_then(first, next)
    }

    pub(crate) fn after(&mut self, first: &Status, second: Evaluated) -> Evaluated {
        Evaluated { value: second.value, status: self.then(first, &second.status) }
    }

    /// A term that has no parts to doubt.
    pub(crate) fn plain(&mut self, term: Term, ty: Ty) -> Value {
        let (ty, origin) = (self.types.representation(ty), Origin::default());
        Value::Symbolic(Symbolic::new(term, ty, origin, Status::CLEAN))
    }

    pub(crate) fn boolean(&mut self, term: Term) -> Value {
        let ty = self.bool_type();
        self.plain(term, ty)
    }

    pub(crate) fn bool_type(&mut self) -> Ty {
        self.types.data(self.known.bool, &[])
    }

    /// A value of a data type, by the position of its constructor.
    pub(crate) fn data(&mut self, ty: Ty, index: u32, fields: Vec<Thunk>) -> Value {
        let ty = self.types.representation(ty);
        match self.types.data_id(ty) {
            Some(data) => Value::Data(Rc::new(Data {
                constructor: ConstructorId { data, index },
                ty,
                fields,
            })),
            None => {
                let sort = self.sort(ty);
                let term = self.fresh(sort);
                self.plain(term, ty)
            }
        }
    }

    /// The type that a value carries, for when nothing else says.
    pub(crate) fn type_of_value(&mut self, thunk: &Thunk) -> Ty {
        let mut value = self.force(thunk).value;
        loop {
            match value {
                Value::Symbolic(symbolic) => break symbolic.ty,
                Value::Data(data) => break data.ty,
                Value::Choice(choice) => value = choice.yes.clone(),
                _ => break Ty::UNKNOWN,
            }
        }
    }

    pub(crate) fn unit(&mut self) -> Thunk {
        let ty = self.types.data(self.known.unit, &[]);
        Thunk::ready(self.data(ty, 0, Vec::new()))
    }
}
