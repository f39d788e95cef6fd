//! The concrete semantics, on values that are known by where they come from.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::entry::Entry;
use crate::program::{Instruction, Method, Operand, Operation, Point, Site};

/// How many steps a run takes before its states are remembered, to find whether it repeats.
const UNWATCHED_STEPS: usize = 32;
const MAX_STEPS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Null,
    Flag(bool),
    /// A position in the entry state's map.
    Key(u8),
    /// An argument, or what the map held at entry.
    Given(u8),
    /// Instances and occurrences count from 0.
    Fresh {
        instance: u8,
        site: Site,
        occurrence: u16,
    },
    /// In abstract states only: every later occurrence.
    Summary {
        instance: u8,
        site: Site,
    },
}

/// What can be observed: each instance's result, and the final map.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Outcome {
    pub results: Vec<Value>,
    pub map: Vec<Value>,
}

/// Why a run has no outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    NeverEnds,
    /// It neither ended nor repeated within the limit.
    Undecided,
}

/// What the runs from one entry state cost, and which given values they found to differ.
#[derive(Debug, Default)]
pub(crate) struct Trace {
    pub(crate) steps: usize,
    pub(crate) distinct: BTreeSet<(Value, Value)>,
}

/// An instance that stands before a map operation or at its end.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Thread {
    instance: u8,
    pub(crate) point: Point,
    locals: Vec<Value>,
    /// How often each site has run.
    pub(crate) made: Vec<u16>,
}

impl Thread {
    pub(crate) fn start(
        method: &Method,
        instance: usize,
        entry: &Entry,
        trace: &mut Trace,
    ) -> Result<Thread, Stop> {
        let mut locals = entry.arguments[instance].clone();
        locals.resize(method.locals, Value::Null);
        let (instance, made) = (instance as u8, vec![0; method.sites]);
        let mut thread = Thread { instance, point: Point::default(), locals, made };
        thread.settle(method, trace).map(|()| thread)
    }

    pub(crate) fn result(&self, method: &Method) -> Option<Value> {
        match method.at(self.point) {
            Instruction::Return(result) => Some(self.value(result)),
            _ => None,
        }
    }

    /// The key of the next operation; none at the end.
    pub(crate) fn key(&self, method: &Method) -> Option<usize> {
        match self.locals[method.at(self.point).key()?.index()] {
            Value::Key(key) => Some(key.into()),
            _ => None,
        }
    }

    /// Runs the next operation on its key's `cell`, and all that follows it up to the next one.
    pub(crate) fn step(
        &mut self,
        method: &Method,
        cell: &mut Value,
        trace: &mut Trace,
    ) -> Result<(), Stop> {
        let previous = *cell;
        match method.at(self.point) {
            Instruction::Contains { present, absent, .. } => {
                self.point = if previous == Value::Null { absent } else { present };
            }
            Instruction::Map { target, operation, .. } => {
                *cell = match operation {
                    Operation::Remove => Value::Null,
                    Operation::Put(value) => self.value(value),
                    Operation::PutIfAbsent(value) if previous == Value::Null => self.value(value),
                    Operation::PutIfAbsent(_) | Operation::Get => previous,
                };
                self.locals[target.index()] = previous;
                self.point = self.point.next();
            }
            _ => {}
        }
        self.settle(method, trace)
    }

    /// Runs to the end with nobody else running.
    pub(crate) fn finish(
        mut self,
        method: &Method,
        map: &mut [Value],
        trace: &mut Trace,
    ) -> Result<Value, Stop> {
        let mut watch = Watch::default();
        while let Some(key) = self.key(method) {
            watch.tick(&self, map)?;
            self.step(method, &mut map[key], trace)?;
        }
        self.result(method).ok_or(Stop::Undecided)
    }

    fn settle(&mut self, method: &Method, trace: &mut Trace) -> Result<(), Stop> {
        let mut watch = Watch::default();
        trace.steps += 1;
        loop {
            self.point = match method.at(self.point) {
                Instruction::Copy { target, source } => {
                    self.locals[target.index()] = self.value(source);
                    self.point.next()
                }
                Instruction::New { target, site } => {
                    let (instance, occurrence) = (self.instance, self.made[site.index()]);
                    self.made[site.index()] = occurrence.checked_add(1).ok_or(Stop::Undecided)?;
                    self.locals[target.index()] = Value::Fresh { instance, site, occurrence };
                    self.point.next()
                }
                Instruction::Compare { left, right, equal, different } => {
                    let (left, right) = (self.value(left), self.value(right));
                    if matches!((left, right), (Value::Given(a), Value::Given(b)) if a != b) {
                        trace.distinct.insert((left.min(right), left.max(right)));
                    }
                    if left == right { equal } else { different }
                }
                Instruction::Jump(to) if to > self.point => to,
                Instruction::Jump(back) => {
                    trace.steps += 1;
                    watch.tick(self, &[])?;
                    back
                }
                Instruction::Map { .. } | Instruction::Contains { .. } | Instruction::Return(_) => {
                    method.forget_dead(self.point, &mut self.locals, &Value::Null);
                    return Ok(());
                }
            };
        }
    }

    fn value(&self, operand: Operand) -> Value {
        match operand {
            Operand::Local(local) => self.locals[local.index()],
            Operand::Null => Value::Null,
            Operand::Flag(holds) => Value::Flag(holds),
        }
    }
}

/// Runs the instances one after another, in `order`.
pub(crate) fn run_serially(
    group: &[&Method],
    order: &[usize],
    entry: &Entry,
    trace: &mut Trace,
) -> Result<Outcome, Stop> {
    let mut outcome = Outcome { results: vec![Value::Null; group.len()], map: entry.map.clone() };
    for &instance in order {
        let thread = Thread::start(group[instance], instance, entry, trace)?;
        outcome.results[instance] = thread.finish(group[instance], &mut outcome.map, trace)?;
    }
    Ok(outcome)
}

/// Finds that a deterministic run never ends: it repeats a state, up to the names of fresh values.
#[derive(Default)]
struct Watch {
    steps: usize,
    shapes: FxHashSet<(Point, Vec<Result<usize, Value>>)>,
}

impl Watch {
    fn tick(&mut self, thread: &Thread, map: &[Value]) -> Result<(), Stop> {
        self.steps += 1;
        if self.steps <= UNWATCHED_STEPS {
            return Ok(());
        }
        let values = || thread.locals.iter().chain(map);
        let shape = values().map(|value| match value {
            Value::Fresh { .. } => values().position(|it| it == value).ok_or(*value),
            _ => Err(*value),
        });
        if !self.shapes.insert((thread.point, shape.collect())) {
            return Err(Stop::NeverEnds);
        }
        if self.steps > MAX_STEPS { Err(Stop::Undecided) } else { Ok(()) }
    }
}
