//! A method as a transaction of the runtime, on the caller's keys, values and constructors.

use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use warp_runtime::{Access, Correction, Transaction};

use crate::destinations::{Row, Table};
use crate::flow::Flow;
use crate::lowering::Lowered;
use crate::machine::Value;
use crate::program::{Instruction, Method, Operand, Operation, Point, Site, Type};
use crate::syntax::Parse;

/// How often a body may go round its loops.
const MAX_ROUNDS: usize = 10_000;

/// A method with its destinations.
#[derive(Clone, Debug)]
pub struct Procedure {
    method: Arc<Method>,
    table: Table,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument<K, V> {
    Key(K),
    Flag(bool),
    Value(V),
}

/// What a method returns. A `void` one returns null.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Datum<V> {
    Null,
    Flag(bool),
    /// The position, among the key arguments, of the first that equals it.
    Key(usize),
    Value(V),
}

/// The body was still looping at the limit. It had no effect, except under `Strategy::None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NeverEnds;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProcedureError(String);

impl fmt::Display for ProcedureError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for ProcedureError {}

impl Procedure {
    /// The method called `name` in the text of a `.warp` file. No database is involved.
    pub fn compile(source: &str, name: &str) -> Result<Procedure, ProcedureError> {
        let failure = |range: base::TextRange, message: &str| {
            let line = source[..range.start().into()].matches('\n').count() + 1;
            Err(ProcedureError(format!("line {line}: {message}")))
        };
        let Lowered { methods, errors } = Lowered::new(&Parse::new(source));
        if let Some(error) = errors.first() {
            return failure(error.range, &error.message);
        }
        let mut named = methods.into_iter().filter(|(method, _)| method.name == name);
        let Some((method, places)) = named.next() else {
            return Err(ProcedureError(format!("there is no method `{name}`")));
        };
        if let Some((_, again)) = named.next() {
            return failure(again.name, &format!("there is more than one method `{name}`"));
        }
        let flow = Flow::of(&method);
        match flow.faults.first_key_value() {
            Some((&point, fault)) => failure(places.point(point), fault.message()),
            None if flow.is_too_large => failure(places.name, "the method has too many paths"),
            None => Ok(Procedure::new(method)),
        }
    }

    /// From a method that [`runnable`](crate::runnable) gave.
    pub fn new(method: Arc<Method>) -> Procedure {
        Procedure { table: Table::of(&[&method]), method }
    }

    pub fn method(&self) -> &Method {
        &self.method
    }

    /// An instance, to hand to `Store::run`. `construct` is the method's `new`; if the method
    /// compares values, each that it makes must differ from all others.
    pub fn call<K: Eq, V, F: FnMut(Site) -> V>(
        &self,
        arguments: impl IntoIterator<Item = Argument<K, V>>,
        construct: F,
    ) -> Result<Call<'_, K, V, F>, ProcedureError> {
        let mut keys = Vec::new();
        let mut datum = |argument| match argument {
            Argument::Key(key) => {
                let first = keys.iter().position(|it| *it == key).unwrap_or(keys.len());
                keys.push(key);
                Datum::Key(first)
            }
            Argument::Flag(holds) => Datum::Flag(holds),
            Argument::Value(value) => Datum::Value(value),
        };
        let arguments: Vec<_> = arguments.into_iter().map(&mut datum).collect();
        let types = arguments.iter().map(|argument| match argument {
            Datum::Key(_) => Type::Key,
            Datum::Flag(_) => Type::Flag,
            Datum::Value(_) | Datum::Null => Type::Value,
        });
        let wanted = || self.method.parameters.iter().map(|it| it.ty);
        if !types.eq(wanted()) {
            let (name, wanted) = (&self.method.name, Vec::from_iter(wanted()));
            return Err(ProcedureError(format!("`{name}` takes the arguments {wanted:?}")));
        }
        let (made, missing, bodies) = (Vec::new(), None, 0);
        Ok(Call { procedure: self, keys, arguments, construct, made, missing, bodies })
    }
}

/// One instance of a [`Procedure`].
pub struct Call<'a, K, V, F> {
    procedure: &'a Procedure,
    keys: Vec<K>,
    arguments: Vec<Datum<V>>,
    construct: F,
    /// By site and occurrence.
    made: Vec<(Site, u16, V)>,
    /// What the destination needs and the body did not make.
    missing: Option<(Site, u16)>,
    bodies: usize,
}

/// What an entry state's keys and given values stand for.
struct Bindings<'a, V>(Vec<(Value, &'a Datum<V>)>);

impl<'a, V: PartialEq> Bindings<'a, V> {
    fn get(&self, symbol: Value) -> Option<&'a Datum<V>> {
        self.0.iter().find(|it| it.0 == symbol).map(|it| it.1)
    }

    fn bind(&mut self, symbol: Value, datum: &'a Datum<V>) -> Option<()> {
        let fits = match (symbol, datum, self.get(symbol)) {
            (_, _, Some(known)) => known == datum,
            (Value::Flag(a), Datum::Flag(b), _) => a == *b,
            (Value::Key(_), Datum::Key(_), _) => self.0.iter().all(|it| it.1 != datum),
            (Value::Given(_), Datum::Value(_), _) | (Value::Null, Datum::Null, _) => true,
            _ => false,
        };
        fits.then(|| self.0.push((symbol, datum)))
    }

    fn position(&self, key: usize) -> Option<usize> {
        match self.get(Value::Key(key as u8))? {
            Datum::Key(position) => Some(*position),
            _ => None,
        }
    }

    /// None unless the row is the abstraction of the arguments and of what their keys hold.
    fn of(row: &Row, arguments: &'a [Datum<V>], held: &'a [Datum<V>]) -> Option<Self> {
        let mut bindings = Bindings(Vec::new());
        for (&symbol, datum) in row.entry.arguments[0].iter().zip(arguments) {
            if symbol != Value::Null {
                bindings.bind(symbol, datum)?;
            }
        }
        for (key, &symbol) in row.entry.map.iter().enumerate() {
            bindings.bind(symbol, &held[bindings.position(key)?])?;
        }
        row.distinct.iter().all(|&(a, b)| bindings.get(a) != bindings.get(b)).then_some(bindings)
    }
}

impl<V> From<Option<V>> for Datum<V> {
    fn from(held: Option<V>) -> Datum<V> {
        held.map_or(Datum::Null, Datum::Value)
    }
}

impl<K, V: Clone + PartialEq, F> Call<'_, K, V, F> {
    /// How often the body has run.
    pub fn bodies(&self) -> usize {
        self.bodies
    }

    /// The error is the value that has yet to be made.
    fn concrete(&self, value: Value, bindings: &Bindings<'_, V>) -> Result<Datum<V>, (Site, u16)> {
        match value {
            Value::Flag(holds) => Ok(Datum::Flag(holds)),
            Value::Fresh { site, occurrence, .. } => {
                let made = self.made.iter().find(|it| (it.0, it.1) == (site, occurrence));
                made.map(|it| Datum::Value(it.2.clone())).ok_or((site, occurrence))
            }
            _ => Ok(bindings.get(value).cloned().unwrap_or(Datum::Null)),
        }
    }
}

fn operate<K: Eq + Hash + Clone, V: Clone>(
    map: &mut Access<'_, K, V>,
    key: usize,
    operation: Operation,
    read: impl Fn(Operand) -> Datum<V>,
) -> Option<V> {
    let value = |operand| match read(operand) {
        Datum::Value(value) => value,
        _ => unreachable!("a well-typed method puts only values"),
    };
    match operation {
        Operation::Get => map.get(key),
        Operation::Remove => map.remove(key),
        Operation::Put(stored) => map.put(key, value(stored)),
        Operation::PutIfAbsent(stored) => map.put_if_absent(key, value(stored)),
    }
}

impl<K, V, F> Transaction<K, V> for Call<'_, K, V, F>
where
    K: Eq + Hash + Clone,
    V: Clone + PartialEq,
    F: FnMut(Site) -> V,
{
    type Output = Result<Datum<V>, NeverEnds>;

    fn keys(&self) -> &[K] {
        &self.keys
    }

    fn body(&mut self, map: &mut Access<'_, K, V>) -> Self::Output {
        let method = &self.procedure.method;
        self.bodies += 1;
        self.made.clear();
        let mut locals = Vec::with_capacity(method.locals);
        locals.extend_from_slice(&self.arguments);
        locals.resize(method.locals, Datum::Null);
        let (mut point, mut rounds) = (Point::default(), 0);
        while rounds < MAX_ROUNDS {
            let read = |operand| match operand {
                Operand::Local(local) => locals[local.index()].clone(),
                Operand::Null => Datum::Null,
                Operand::Flag(holds) => Datum::Flag(holds),
            };
            let position = |key| match read(Operand::Local(key)) {
                Datum::Key(position) => position,
                _ => unreachable!("a well-typed method uses only keys as keys"),
            };
            let instruction = method.at(point);
            point = point.next();
            match instruction {
                Instruction::Copy { target, source } => locals[target.index()] = read(source),
                Instruction::New { target, site } => {
                    let last = self.made.iter().rfind(|it| it.0 == site);
                    let (occurrence, value) =
                        (last.map_or(0, |it| it.1 + 1), (self.construct)(site));
                    self.made.push((site, occurrence, value.clone()));
                    locals[target.index()] = Datum::Value(value);
                }
                Instruction::Map { target, key, operation } => {
                    locals[target.index()] = operate(map, position(key), operation, read).into();
                }
                Instruction::Contains { key, present, absent } => {
                    point = if map.contains_key(position(key)) { present } else { absent };
                }
                Instruction::Compare { left, right, equal, different } => {
                    point = if read(left) == read(right) { equal } else { different };
                }
                Instruction::Jump(to) => {
                    rounds += usize::from(to < point);
                    point = to;
                }
                Instruction::Return(result) => return Ok(read(result)),
            }
        }
        map.abandon();
        Err(NeverEnds)
    }

    fn correct(&mut self, map: &mut Access<'_, K, V>) -> Correction<Self::Output> {
        let held: Vec<Datum<V>> = (0..self.keys.len()).map(|key| map.get(key).into()).collect();
        let mut rows = self.procedure.table.rows.iter();
        let found = rows.find_map(|row| Some((row, Bindings::of(row, &self.arguments, &held)?)));
        let Some((row, bindings)) = found else { return Correction::NoDestination };
        let Ok(outcome) = &row.orders[0].1 else { return Correction::NoDestination };
        let values = outcome.map.iter().chain(&outcome.results);
        let mut data: Vec<_> = match values.map(|&it| self.concrete(it, &bindings)).collect() {
            Ok(data) => data,
            Err(missing) => {
                self.missing = Some(missing);
                return Correction::NeedsValue;
            }
        };
        let result = data.pop().unwrap_or(Datum::Null);
        for (key, datum) in data.into_iter().enumerate() {
            let position =
                bindings.position(key).filter(|_| outcome.map[key] != row.entry.map[key]);
            match (position, datum) {
                (Some(position), Datum::Value(value)) => map.put(position, value),
                (Some(position), _) => map.remove(position),
                (None, _) => None,
            };
        }
        Correction::Reached(Ok(result))
    }

    fn prepare(&mut self) {
        if let Some((site, occurrence)) = self.missing.take() {
            self.made.push((site, occurrence, (self.construct)(site)));
        }
    }
}
