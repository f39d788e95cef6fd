//! The library's `foreign import prim`s.

use haskell::ir::{ConstructorId, DefId, Definition, Expr, Literal, Site, Type, TypeHead};
use solver::{Sort, Term};

use super::derived::End;
use super::expr::Use;
use super::inputs::Key;
use super::numbers::Arithmetic;
use super::{Action, Evaluated, Event, Identity, Machine, Shape, Status, Thunk, Ty, Value};
use crate::project::has_hidden_effects;

impl Machine<'_> {
    pub(super) fn primitive(&mut self, def: DefId, used: &Use) -> Evaluated {
        let is_function = |ty: &&Type| ty.head == TypeHead::Function;
        let results =
            std::iter::successors(Some(self.program.signature(def)), |ty| ty.arguments.last());
        let arity = results.take_while(is_function).count();
        let (name, own) = (def.name(self.program.db).clone(), used.clone());
        self.native(arity, used, move |machine, arguments, _| {
            machine.run_primitive(&name, arguments, &own)
        })
    }

    fn run_primitive(&mut self, name: &str, arguments: &[Thunk], used: &Use) -> Evaluated {
        let (types, result) = self.types.split_exactly(used.ty, arguments.len());
        let site = used.site;
        let arithmetic =
            |machine: &mut Self, operation| machine.arithmetic(operation, arguments, result, site);
        match (name, arguments) {
            ("seq", [first, second]) => self.with_forced(first, |machine, _| machine.force(second)),
            ("thrown", [exception, rest]) => {
                let status = self.throwing(exception, types[0], site);
                let rest = self.force(rest);
                self.after(&status, rest)
            }
            ("afterPrinting", [text, rest]) => {
                let status = self.printing(text, types[0]);
                let rest = self.force(rest);
                self.after(&status, rest)
            }
            ("ignoring", [ignored, rest]) => {
                let status = self.hidden_effects(ignored, types[0]);
                let rest = self.force(rest);
                self.after(&status, rest)
            }
            ("model", [abstract_view, concrete]) => {
                self.force(if self.is_proving() { abstract_view } else { concrete })
            }
            ("error", [message]) => {
                let status = self.hidden_effects(message, types[0]);
                let crash = self.crash(site, "`error` is called");
                self.after(&status, crash)
            }
            ("partial", [reason]) => {
                let reason = self.known_string(reason);
                self.crash(site, &reason)
            }
            ("coerce", [value]) => self.coerce(value, types[0], result, site),
            ("uninterpreted", [name, argument]) => {
                let name = self.known_string(name);
                self.call_through_instances(&name, &[(argument.clone(), types[1])], result, site)
            }
            ("areWhole", _) => {
                let element = self.types.last_argument(types[0]);
                let is_whole = self.types.library_name(element).is_some()
                    && matches!(self.types.shape(element), Shape::Whole(_));
                let is_bare = self.types.representation(element) == element;
                self.boolean(Term::from_bool(is_whole && is_bare)).into()
            }
            ("same", [left, right]) => self.same(left, right, types[0]),
            ("addNumber", _) => arithmetic(self, Arithmetic::Add),
            ("subtractNumber", _) => arithmetic(self, Arithmetic::Subtract),
            ("multiplyNumber", _) => arithmetic(self, Arithmetic::Multiply),
            ("floorDivide", _) => arithmetic(self, Arithmetic::Divide),
            ("floorRemainder", _) => arithmetic(self, Arithmetic::Remainder),
            ("convertNumber", [value]) => self.convert_number(value, types[0], result, site),
            ("equalFields", _) => self.by_fields(self.known.equal, arguments, used),
            ("compareFields", _) => self.by_fields(self.known.compare, arguments, used),
            ("lastValue", _) => self.bound(End::Last, result, used),
            ("packException", [payload]) => Value::Exception(types[0], payload.clone()).into(),
            ("unpackException", [packed]) => {
                self.with_forced(packed, |it, packed| it.unpack(&packed, result))
            }
            ("companion", [variable]) => {
                let (term, status) = self.force_scalar(variable, types[0]);
                Evaluated { value: self.plain(term, result), status }
            }
            ("unsafePerformIO", [action]) => {
                let hidden = Value::Action(Action::Unsafely(action.clone(), result, site).into());
                let ty = self.types.data(self.known.io, &[result]);
                let value = self.anything(result);
                self.performed.push(value.clone());
                Evaluated { status: self.hand_over(&hidden, ty), value }
            }
            _ => match self.map_primitive(name, arguments, &types, result, site) {
                Some(evaluated) => evaluated,
                None => self.action(name, arguments, &types, result, site).into(),
            },
        }
    }

    fn action(
        &mut self,
        name: &str,
        arguments: &[Thunk],
        types: &[Ty],
        result: Ty,
        site: Site,
    ) -> Action {
        let payload = self.types.last_argument(result);
        match (name, arguments) {
            ("returnAction", [value]) => Action::Return(value.clone()),
            ("bindAction", [first, next]) => Action::Bind(first.clone(), next.clone(), site),
            ("retry", _) => Action::Retry,
            ("orElse", [first, second]) => Action::OrElse(first.clone(), second.clone()),
            ("raise", [exception]) => Action::Raise(exception.clone()),
            ("rescue", [body, handler]) => Action::Rescue(body.clone(), handler.clone(), site),
            ("newTVar", [content]) => Action::NewVariable(content.clone(), types[0], site),
            ("readTVar", [variable]) => Action::Read(variable.clone(), payload),
            ("writeTVar", [variable, content]) => {
                Action::Write(variable.clone(), content.clone(), types[1], site)
            }
            ("given", [fact]) => Action::Given(fact.clone()),
            ("unsafeIOToSTM", [action]) => Action::Unsafely(action.clone(), payload, site),
            ("always", _) => Action::Always(site),
            ("atomically", [body]) => Action::Atomically(body.clone(), site),
            ("quietly", [body]) => Action::Quietly(body.clone()),
            ("abort", _) => Action::Abort,
            ("recover", [body, handler]) => Action::Recover(body.clone(), handler.clone()),
            ("spawn", [body]) => Action::Spawn(body.clone()),
            ("concurrently", [left, right]) => {
                Action::Concurrently(left.clone(), right.clone(), payload)
            }
            _ => Action::Effect(
                arguments.iter().cloned().zip(types.iter().copied()).collect(),
                payload,
                site,
            ),
        }
    }

    /// A search need not know how long the text is, which `show` does not tell it.
    fn printing(&mut self, text: &Thunk, ty: Ty) -> Status {
        let status = self.reify(text, ty).status;
        if self.is_proving() {
            return status;
        }
        let returns = self.surely_returns(&status);
        self.both(&status.perhaps(), &Status::passing(returns))
    }

    /// What evaluating a value may do to variables, where nothing else depends on it.
    fn hidden_effects(&mut self, value: &Thunk, ty: Ty) -> Status {
        if !has_hidden_effects(self.program.db, self.program.project) {
            return Status::CLEAN;
        }
        let status = self.reify(value, ty).status;
        self.keeping(&status, |event| !event.spoils_value()).events_only()
    }

    /// The text of a string literal of the library.
    fn known_string(&mut self, thunk: &Thunk) -> String {
        let mut text = String::new();
        let mut rest = thunk.clone();
        while let Value::Data(cell) = self.force(&rest).value
            && let [first, next] = &cell.fields[..]
            && let Value::Symbolic(code) = self.force(first).value
        {
            text.extend(
                self.theory
                    .terms
                    .as_number(code.term)
                    .and_then(|it| char::from_u32(it.try_into().ok()?)),
            );
            rest = next.clone();
        }
        text
    }

    fn coerce(&mut self, value: &Thunk, from: Ty, to: Ty, site: Site) -> Evaluated {
        if self.types.representation(from) == self.types.representation(to) {
            return self.force(value);
        }
        let coerced = self.unsupported(
            "`coerce` is understood only between a newtype and what it wraps",
            &[(value.clone(), from)],
            to,
            site,
        );
        let Some(record) = self.types.record_made_by_coercion(from, to) else { return coerced };
        let record = self.constructor_name(record);
        let forgery = self.happening(Event::Forged { site, record }, Term::TRUE);
        self.after(&forgery, coerced)
    }

    fn unpack(&mut self, packed: &Value, result: Ty) -> Evaluated {
        let wanted = self.types.last_argument(result);
        let absent = self.data(result, 0, Vec::new());
        match packed {
            Value::Choice(choice) => self.branch(
                choice.condition,
                |it| it.unpack(&choice.yes, result),
                |it| it.unpack(&choice.no, result),
            ),
            Value::Exception(ty, payload) if *ty == wanted && self.types.is_fully_known(wanted) => {
                self.data(result, 1, vec![payload.clone()]).into()
            }
            Value::Exception(ty, _) if !self.types.may_be_equal(*ty, wanted) => absent.into(),
            _ => {
                let (matches, payload) =
                    (self.fresh(Sort::Bool), Thunk::ready(self.anything(wanted)));
                let present = self.data(result, 1, vec![payload]);
                self.merge(matches, present, absent).into()
            }
        }
    }

    /// The action that `unsafePerformIO` ran to give this value.
    pub(crate) fn hidden_action(&self, evaluated: &Evaluated) -> Option<Thunk> {
        evaluated.status.events().iter().find_map(|&(id, _)| match self.events.get(id) {
            Event::Handed(index)
                if let Value::Action(action) = &self.events.handed[*index].value =>
            {
                match &**action {
                    Action::Unsafely(inner, ..) => Some(inner.clone()),
                    _ => None,
                }
            }
            _ => None,
        })
    }

    /// Whether the value is the very result of an `unsafePerformIO`, and not made from one.
    pub(crate) fn is_performed(&self, evaluated: &Evaluated) -> bool {
        self.performed.iter().any(|it| matches!((it, &evaluated.value), (Value::Symbolic(a), Value::Symbolic(b)) if std::rc::Rc::ptr_eq(a, b)))
    }

    pub(super) fn key_of_global(&self, def: DefId) -> Key {
        let db = self.program.db;
        Key::ROOT.with((def.name(db), def.file(db).path(db)))
    }

    pub(crate) fn global_variable(&mut self, def: DefId, ty: Ty) -> Value {
        let (db, key) = (self.program.db, self.key_of_global(def));
        let [kind, birth] =
            [self.annotations.kind_of_global(def), 0].map(|it| self.terms().number(it));
        let key = self.terms().number(key.number());
        let term = self.variable(Identity { kind, birth, key });
        self.inputs.name_variable(term, def.name(db));
        self.inputs.globals.insert(term, def);
        self.plain(term, ty)
    }

    /// The capacity of a top-level `TBQueue`, which a search may not choose. It is the literal that
    /// the queue is made with, or else unknown.
    pub(crate) fn fixed_capacity(&mut self, variable: Term, ty: Ty) -> Option<Value> {
        let (program, def) = (self.program, *self.inputs.globals.get(&variable)?);
        if self.types.library_name(ty) != Some("Capacity")
            || *program.definition(def) != Definition::Function
        {
            return None;
        }
        let exprs = &program.body(def).exprs;
        let is_maker = |it: &Expr| matches!(it, &Expr::Global(it) if self.is_library(it) && it.name(program.db).starts_with("newTBQueue"));
        let literal = exprs.values().find_map(|expr| match expr {
            Expr::Apply { function, arguments } if is_maker(&exprs[*function]) => {
                match &exprs[*arguments.first()?] {
                    Expr::Literal(Literal::Integer(size)) => Some(size.clone()),
                    _ => None,
                }
            }
            _ => None,
        });
        let Some(size) = literal else { return Some(self.anything(ty)) };
        let constructor = ConstructorId { data: self.types.data_id(ty)?, index: 0 };
        let (size, size_type) =
            (self.terms().number(size), self.types.field_types(constructor, ty)[0]);
        let size = Thunk::ready(self.plain(size, size_type));
        Some(self.data(ty, 0, vec![size]))
    }
}
