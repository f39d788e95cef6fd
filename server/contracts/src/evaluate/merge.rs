//! Joins the values of two branches, and takes such a join apart by constructor.

use std::rc::Rc;

use haskell::ir::ConstructorId;
use solver::Term;

use super::value::{Choice, Symbolic};
use super::{Evaluated, Limit, Machine, Status, Thunk, Ty, Value};

const ALTERNATIVES: Limit = Limit { most: 1_000, of: "alternatives for one value" };

/// A value as one case for each constructor that it may have. The guards exclude one another.
#[derive(Default)]
pub(crate) struct Alternatives {
    pub(crate) built: Vec<Built>,
    /// Where it is something else, such as a term.
    pub(crate) others: Vec<(Term, Value)>,
}

#[derive(Clone)]
pub(crate) struct Built {
    pub(crate) guard: Term,
    pub(crate) constructor: ConstructorId,
    pub(crate) ty: Ty,
    pub(crate) fields: Vec<Thunk>,
}

impl Machine<'_> {
    pub(crate) fn branch(
        &mut self,
        condition: Term,
        yes: impl FnOnce(&mut Self) -> Evaluated,
        no: impl FnOnce(&mut Self) -> Evaluated,
    ) -> Evaluated {
        match condition.as_bool() {
            Some(true) => yes(self),
            Some(false) => no(self),
            None => {
                let both = self.descend(|machine| machine.under(condition, |it| (yes(it), no(it))));
                both.map_or_else(Evaluated::abandoned, |(yes, no)| self.choose(condition, yes, no))
            }
        }
    }

    pub(crate) fn choose(&mut self, condition: Term, yes: Evaluated, no: Evaluated) -> Evaluated {
        let status = self.either(condition, &yes.status, &no.status);
        Evaluated { value: self.merge(condition, yes.value, no.value), status }
    }

    pub(crate) fn choose_thunk(&mut self, condition: Term, yes: &Thunk, no: &Thunk) -> Thunk {
        match condition.as_bool() {
            _ if yes.is(no) => yes.clone(),
            Some(true) => yes.clone(),
            Some(false) => no.clone(),
            None => {
                let (yes, no) = (yes.clone(), no.clone());
                self.delay(move |machine| {
                    machine.branch(condition, |it| it.force(&yes), |it| it.force(&no))
                })
            }
        }
    }

    pub(crate) fn merge(&mut self, condition: Term, yes: Value, no: Value) -> Value {
        match (&yes, &no) {
            _ if condition == Term::TRUE => yes,
            _ if condition == Term::FALSE => no,
            (Value::Absent, _) => no,
            (_, Value::Absent) => yes,
            (Value::Data(a), Value::Data(b))
                if Rc::ptr_eq(a, b) || a.constructor == b.constructor && a.fields.is_empty() =>
            {
                yes
            }
            (Value::Choice(a), Value::Choice(b)) if Rc::ptr_eq(a, b) => yes,
            (Value::Symbolic(a), Value::Symbolic(b))
                if self.theory.terms.sort(a.term) == self.theory.terms.sort(b.term)
                    && a.unfolding.is_none()
                    && b.unfolding.is_none() =>
            {
                let mut origin = a.origin.clone();
                origin.join(&b.origin);
                let term = self.terms().ite(condition, a.term, b.term);
                let doubt = self.either(condition, &a.doubt, &b.doubt);
                Value::Symbolic(Symbolic::new(term, a.ty, origin, doubt))
            }
            _ => {
                let (alternatives, reified) = Default::default();
                Value::Choice(Rc::new(Choice { condition, yes, no, alternatives, reified }))
            }
        }
    }

    pub(crate) fn alternatives(&mut self, value: &Value) -> Rc<Alternatives> {
        let (mut built, mut others) = (Vec::new(), Vec::new());
        match value {
            Value::Absent => {}
            Value::Data(data) => {
                let (constructor, ty, fields) = (data.constructor, data.ty, data.fields.clone());
                built.push(Built { guard: Term::TRUE, constructor, ty, fields });
            }
            Value::Choice(choice) => {
                if let Some(known) = choice.alternatives.get() {
                    return known.clone();
                }
                let flattened = Rc::new(self.descend(|it| it.flatten(choice)).unwrap_or_default());
                return choice.alternatives.get_or_init(|| flattened).clone();
            }
            other => others.push((Term::TRUE, other.clone())),
        }
        Rc::new(Alternatives { built, others })
    }

    fn flatten(&mut self, choice: &Choice) -> Alternatives {
        let condition = choice.condition;
        let (yes, no) = (self.alternatives(&choice.yes), self.alternatives(&choice.no));
        let mut built = Vec::new();
        for ours in &yes.built {
            let theirs = no.built.iter().find(|it| it.constructor == ours.constructor);
            let guard =
                self.terms().ite(condition, ours.guard, theirs.map_or(Term::FALSE, |it| it.guard));
            let fields = match theirs {
                Some(theirs) => self.choose_fields(condition, &ours.fields, &theirs.fields),
                None => ours.fields.clone(),
            };
            built.push(Built { guard, fields, ..*ours });
        }
        for theirs in no
            .built
            .iter()
            .filter(|it| yes.built.iter().all(|ours| ours.constructor != it.constructor))
        {
            built.push(Built {
                guard: self.terms().and_not(theirs.guard, condition),
                ..theirs.clone()
            });
        }
        let others = match (&yes.others[..], &no.others[..]) {
            ([(ours, a @ Value::Symbolic(_))], [(theirs, b @ Value::Symbolic(_))])
                if let merged @ Value::Symbolic(_) =
                    self.merge(condition, a.clone(), b.clone()) =>
            {
                vec![(self.terms().ite(condition, *ours, *theirs), merged)]
            }
            (ours, theirs) => {
                let otherwise = self.terms().not(condition);
                let sides = ours
                    .iter()
                    .map(|it| (condition, it))
                    .chain(theirs.iter().map(|it| (otherwise, it)));
                let others: Vec<_> = sides
                    .map(|(side, (guard, it))| (self.terms().and(side, *guard), it.clone()))
                    .collect();
                if others.len() > ALTERNATIVES.most {
                    self.exhaust(ALTERNATIVES);
                }
                others
            }
        };
        built.retain(|it| it.guard != Term::FALSE);
        Alternatives { built, others }
    }

    fn choose_fields(&mut self, condition: Term, yes: &[Thunk], no: &[Thunk]) -> Vec<Thunk> {
        yes.iter().zip(no).map(|(a, b)| self.choose_thunk(condition, a, b)).collect()
    }

    /// Where the value is built with `constructor`, and its fields there. `ty` is its type as
    /// the code that looks at it has it.
    pub(crate) fn take_apart(
        &mut self,
        value: &Value,
        constructor: ConstructorId,
        ty: Ty,
    ) -> Parts {
        if constructor.data == self.known.bool {
            let bool = self.bool_type();
            let (term, status) = self.scalar(value, bool);
            let condition = if constructor.index == 1 { term } else { self.terms().not(term) };
            return Parts { condition, fields: Vec::new(), status };
        }
        let alternatives = self.alternatives(value);
        let mut parts = Parts { condition: Term::FALSE, fields: Vec::new(), status: Status::CLEAN };
        let mut others = alternatives.others.clone();
        for built in &alternatives.built {
            if built.constructor == constructor {
                (parts.condition, parts.fields) = (built.guard, built.fields.clone());
            } else if built.constructor.data != constructor.data {
                others.push((
                    built.guard,
                    self.data(built.ty, built.constructor.index, built.fields.clone()),
                ));
            }
        }
        for (guard, other) in others {
            let inner = self.take_term_apart(&other, constructor, ty);
            parts.fields = match (parts.condition, inner.condition) {
                (Term::FALSE, _) => inner.fields,
                (_, Term::FALSE) => parts.fields,
                _ => self.choose_fields(guard, &inner.fields, &parts.fields),
            };
            parts.condition = self.terms().ite(guard, inner.condition, parts.condition);
            parts.status = self.either(guard, &inner.status, &parts.status);
        }
        parts
    }
}

pub(crate) struct Parts {
    pub(crate) condition: Term,
    pub(crate) fields: Vec<Thunk>,
    pub(crate) status: Status,
}
