//! Between values and terms: a whole value as one term, and a term a constructor at a time.

use std::cell::RefCell;
use std::rc::Rc;

use haskell::ir::ConstructorId;
use solver::{Sort, Term};

use super::merge::Parts;
use super::status::Handed;
use super::value::{Data, Symbolic};
use super::{Evaluated, Event, Identity, Machine, Origin, Shape, Status, Thunk, Ty, Value};

#[derive(Clone)]
pub(crate) struct Reified {
    pub(crate) term: Term,
    /// The status of evaluating all of the value.
    pub(crate) status: Status,
    pub(crate) origin: Origin,
}

impl Machine<'_> {
    pub(crate) fn reify(&mut self, thunk: &Thunk, ty: Ty) -> Reified {
        self.remembered(thunk.reified(), ty, |machine| {
            let head = machine.force(thunk);
            let parts = machine.reify_value(&head.value, ty);
            Reified { status: machine.then(&head.status, &parts.status), ..parts }
        })
    }

    fn remembered(
        &mut self,
        memory: &RefCell<Option<(Ty, Reified)>>,
        ty: Ty,
        compute: impl FnOnce(&mut Self) -> Reified,
    ) -> Reified {
        if let Some((_, known)) = memory.borrow().as_ref().filter(|(at, _)| *at == ty) {
            return known.clone();
        }
        let reified =
            self.descend(compute).unwrap_or_else(|| self.opaque(ty, Status::passing(Term::FALSE)));
        memory.replace(Some((ty, reified.clone())));
        reified
    }

    /// The term of a number, a `Bool` or a variable.
    pub(crate) fn scalar(&mut self, value: &Value, ty: Ty) -> (Term, Status) {
        let reified = self.reify_value(value, ty);
        (reified.term, reified.status)
    }

    pub(crate) fn force_scalar(&mut self, thunk: &Thunk, ty: Ty) -> (Term, Status) {
        let head = self.force(thunk);
        let (term, status) = self.scalar(&head.value, ty);
        (term, self.then(&head.status, &status))
    }

    pub(crate) fn reify_value(&mut self, value: &Value, ty: Ty) -> Reified {
        let sort = self.sort(ty);
        let mut reified = match value {
            Value::Absent => self.opaque(ty, Status::CLEAN),
            Value::Symbolic(symbolic) => self.reify_symbolic(symbolic),
            Value::Data(data) => self.reify_data(data, ty),
            Value::Choice(choice) => self.remembered(&choice.reified, ty, |machine| {
                let [yes, no] = [&choice.yes, &choice.no]
                    .map(|it| machine.under(choice.condition, |m| m.reify_value(it, ty)));
                let mut origin = yes.origin;
                origin.join(&no.origin);
                let term = machine.terms().ite(choice.condition, yes.term, no.term);
                Reified {
                    term,
                    status: machine.either(choice.condition, &yes.status, &no.status),
                    origin,
                }
            }),
            Value::Exception(inner, thunk) => {
                let payload = self.reify(thunk, *inner);
                Reified { term: self.fresh(sort), ..payload }
            }
            Value::Function(_) | Value::Action(_) => {
                let status = self.hand_over(value, ty);
                self.opaque(ty, status)
            }
        };
        reified.term = self.cast(reified.term, sort);
        reified
    }

    pub(super) fn hand_over(&mut self, value: &Value, ty: Ty) -> Status {
        let is_same = |other: &Handed| match (&other.value, value) {
            (Value::Function(a), Value::Function(b)) => Rc::ptr_eq(a, b),
            (Value::Action(a), Value::Action(b)) => Rc::ptr_eq(a, b),
            _ => false,
        };
        let index = self.events.handed.iter().rposition(is_same).unwrap_or_else(|| {
            self.events.handed.push(Handed { value: value.clone(), ty, is_given_away: false });
            self.events.handed.len() - 1
        });
        self.happening(Event::Handed(index), Term::TRUE)
    }

    fn opaque(&mut self, ty: Ty, status: Status) -> Reified {
        let sort = self.sort(ty);
        Reified { term: self.fresh(sort), status, origin: Origin::default() }
    }

    fn reify_symbolic(&mut self, symbolic: &Symbolic) -> Reified {
        let mut origin = symbolic.origin.clone();
        if self.theory.terms.sort(symbolic.term) == self.variable_sort() {
            origin.age = self.clock;
            let unguarded = self.terms().number(0);
            let is_bare = self.identity(symbolic.term).kind != unguarded
                || self.identity(symbolic.term).birth != unguarded && !self.is_proving();
            if origin.exposed.is_empty() && is_bare {
                origin.exposed.push(symbolic.term);
            }
        }
        Reified { term: symbolic.term, status: symbolic.doubt.clone(), origin }
    }

    fn reify_data(&mut self, data: &Data, expected: Ty) -> Reified {
        let expected = self.types.representation(expected);
        let ty = if self.types.data_id(expected) == Some(data.constructor.data) {
            expected
        } else {
            data.ty
        };
        let record = self.annotations.record(data.constructor);
        let (mut status, mut terms) = (Status::CLEAN, Vec::new());
        let mut origin = Origin { is_built: record.is_some(), ..Origin::default() };
        for (position, (field, ty)) in
            data.fields.iter().zip(self.types.field_types(data.constructor, ty)).enumerate()
        {
            let mut part = self.reify(field, ty);
            if record.is_some_and(|it| it.guarded.contains(&(position as u32))) {
                part.origin.exposed.clear();
            }
            origin.join(&part.origin);
            status = self.both(&status, &part.status);
            terms.push(part.term);
        }
        let term = match self.sort(ty) {
            Sort::Data(datatype) => {
                self.terms().construct(datatype, data.constructor.index, &terms)
            }
            other => self.fresh(other),
        };
        Reified { term, status, origin }
    }

    /// A term as a value. What its type promises is built into the term, which changes nothing
    /// for a real value and spares the solver an axiom.
    pub(crate) fn reflect(
        &mut self,
        term: Term,
        ty: Ty,
        mut origin: Origin,
        doubt: Status,
    ) -> Value {
        let sort = self.sort(ty);
        let term = self.cast(term, sort);
        let term = match self.types.shape(ty) {
            Shape::Whole(range) => self.clamped(term, range),
            Shape::Variable(_) if origin.exposed.is_empty() => {
                let (identity, kind) = (self.identity(term), self.terms().number(0));
                let birth = self.no_younger(identity.birth, origin.age);
                self.variable(Identity { kind, birth, ..identity })
            }
            _ => term,
        };
        if self.types.contents(ty).is_inert() && !self.is_abstract(ty) {
            origin = Origin { is_built: origin.is_built, ..Origin::default() };
        }
        let ty = self.types.representation(ty);
        Value::Symbolic(Symbolic::new(term, ty, origin, doubt))
    }

    /// A value of an unseen type, or of a type variable, may hold anything that was put in it.
    fn is_abstract(&mut self, ty: Ty) -> bool {
        let ty = self.types.representation(ty);
        self.types.data_id(ty).is_none()
            || self.types.arguments(ty).iter().any(|&it| self.is_abstract(it))
    }

    /// As [`Machine::reflect`], for a term whose evaluation as a whole has `status`.
    pub(crate) fn reflect_result(
        &mut self,
        term: Term,
        ty: Ty,
        origin: Origin,
        status: Status,
    ) -> Evaluated {
        if self.types.is_flat(ty) {
            return Evaluated { value: self.reflect(term, ty, origin, Status::CLEAN), status };
        }
        Evaluated { status: status.perhaps(), value: self.reflect(term, ty, origin, status) }
    }

    fn no_younger(&mut self, birth: Term, age: u32) -> Term {
        let limit = self.terms().number(age);
        if age == 0 {
            return limit;
        }
        let is_older = self.terms().at_most(birth, limit);
        self.terms().ite(is_older, birth, limit)
    }

    pub(super) fn take_term_apart(
        &mut self,
        value: &Value,
        constructor: ConstructorId,
        seen_as: Ty,
    ) -> Parts {
        let is_own = |machine: &Self, ty| machine.types.data_id(ty) == Some(constructor.data);
        let (whole, status) = match value {
            Value::Symbolic(symbolic) if let Some(unfolding) = &symbolic.unfolding => {
                let Evaluated { value, status } = self.force(unfolding);
                let parts = self.take_apart(&value, constructor, seen_as);
                return Parts { status: self.then(&status, &parts.status), ..parts };
            }
            Value::Symbolic(symbolic) if is_own(self, symbolic.ty) => {
                (symbolic.clone(), Status::CLEAN)
            }
            _ => {
                let count =
                    self.program.data_type(constructor.data).map_or(0, |it| it.parameters.len());
                let ty = match is_own(self, seen_as) {
                    true => seen_as,
                    false => self.types.data(constructor.data, &vec![Ty::UNKNOWN; count]),
                };
                let Reified { term, status, origin } = self.reify_value(value, ty);
                (Symbolic::new(term, ty, origin, status.clone()), status.perhaps())
            }
        };
        let condition = self.has_constructor(whole.term, constructor);
        let types = self.types.field_types(constructor, whole.ty);
        let fields = types.into_iter().enumerate().map(|(position, ty)| {
            let whole = whole.clone();
            self.delay(move |machine| machine.field_of(&whole, constructor, position as u32, ty))
        });
        let fields = fields.collect();
        let opened = self.opening(&whole, constructor, condition);
        Parts { condition, fields, status: self.both(&status, &opened) }
    }

    /// The last constructor is none of the others, so that a complete match is plainly complete.
    fn has_constructor(&mut self, term: Term, constructor: ConstructorId) -> Term {
        let count =
            self.program.data_type(constructor.data).map_or(1, |it| it.constructors.len() as u32);
        let mut test = |index: u32| match self.theory.terms.sort(term) {
            Sort::Data(_) => self.terms().is(index, term),
            _ => {
                let (tag, index) =
                    (self.named("constructor", &[term], Sort::Int), self.terms().number(index));
                self.terms().equal(tag, index)
            }
        };
        if constructor.index + 1 < count {
            return test(constructor.index);
        }
        let others: Vec<_> = (0..constructor.index).map(test).collect();
        let is_other = self.terms().any(others);
        self.terms().not(is_other)
    }

    fn field_of(
        &mut self,
        whole: &Symbolic,
        constructor: ConstructorId,
        position: u32,
        ty: Ty,
    ) -> Evaluated {
        let term = match self.theory.terms.sort(whole.term) {
            Sort::Data(_) => self.terms().select(constructor.index, position, whole.term),
            _ => {
                let sort = self.sort(ty);
                self.named(
                    &format!("field {position} of constructor {}", constructor.index),
                    &[whole.term],
                    sort,
                )
            }
        };
        let (status, origin) =
            (whole.doubt.perhaps(), Origin { is_harmless: false, ..whole.origin.clone() });
        let value = match self.annotations.kind_of_field(constructor, position) {
            0 => {
                let doubt =
                    if self.types.is_flat(ty) { Status::CLEAN } else { whole.doubt.clone() };
                self.reflect(term, ty, origin, doubt)
            }
            kind => {
                let (birth, kind) = (self.identity(term).birth, self.terms().number(kind));
                let identity = Identity {
                    kind,
                    birth: self.no_younger(birth, origin.age),
                    key: self.key_of(whole.term),
                };
                let variable = self.variable(identity);
                self.plain(variable, ty)
            }
        };
        Evaluated { value, status }
    }

    /// Any value of the type.
    pub(crate) fn anything(&mut self, ty: Ty) -> Value {
        let sort = self.sort(ty);
        let term = self.fresh(sort);
        self.reflect(term, ty, Origin { age: self.clock, ..Origin::default() }, Status::CLEAN)
    }
}
