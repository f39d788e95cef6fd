//! Proves that a method is atomic, however many instances of whatever methods run beside it.
//!
//! It is if, whatever each of its operations finds, one of them is its linearization point: the
//! others change nothing, and running the whole method alone at that moment gives the same result
//! and the same map. Ordering atomic instances by those points is a serial order with their outcome.

use crate::entry::{self, Entry, Sharing};
use crate::flow::Flow;
use crate::machine::{Stop, Thread, Trace, Value};
use crate::program::Method;

const MAX_OPERATIONS: usize = 12;
const BUDGET: usize = 50_000;

#[derive(Clone, Copy)]
struct Observation {
    key: usize,
    before: Value,
    after: Value,
}

pub(crate) fn is_atomic(method: &Method, flow: &Flow) -> bool {
    if !flow.has_several_operations {
        return true;
    }
    // Below, each value found differs from all others, which is general only if none is compared.
    if flow.compares_values {
        return false;
    }
    let mut holds = true;
    let walk = entry::for_each(&[method], Sharing::Any, BUDGET, |entry, trace| {
        // What the map held at entry plays no part, so the empty map stands for all.
        if holds && entry.map.iter().all(|it| *it == Value::Null) {
            let start = Thread::start(method, 0, entry, trace);
            holds = Proof { method, entry, trace, path: Vec::new() }.every_path(start);
        }
    });
    holds && walk.is_ok()
}

struct Proof<'a> {
    method: &'a Method,
    entry: &'a Entry,
    trace: &'a mut Trace,
    path: Vec<Observation>,
}

impl Proof<'_> {
    fn every_path(&mut self, thread: Result<Thread, Stop>) -> bool {
        let thread = match thread {
            Ok(thread) => thread,
            Err(stop) => return stop == Stop::NeverEnds,
        };
        let Some(key) = thread.key(self.method) else {
            return thread.result(self.method).is_some_and(|it| self.has_linearization_point(it));
        };
        let unseen = Value::Given(u8::MAX - self.path.len() as u8);
        self.path.len() < MAX_OPERATIONS
            && [Value::Null, unseen].into_iter().all(|before| {
                let (mut next, mut after) = (thread.clone(), before);
                let step = next.step(self.method, &mut after, self.trace);
                self.path.push(Observation { key, before, after });
                let holds = self.every_path(step.map(|()| next));
                self.path.pop();
                holds
            })
    }

    fn has_linearization_point(&mut self, result: Value) -> bool {
        let changes: Vec<_> =
            self.path.iter().copied().filter(|it| it.before != it.after).collect();
        match changes[..] {
            [] if self.path.is_empty() => true,
            [] => {
                self.path.clone().into_iter().any(|it| self.alone(it) == Some((result, it.after)))
            }
            [change] => self.alone(change) == Some((result, change.after)),
            _ => false,
        }
    }

    /// The result and final value of a run at that moment, if it needs no other key.
    fn alone(&mut self, moment: Observation) -> Option<(Value, Value)> {
        let mut thread = Thread::start(self.method, 0, self.entry, self.trace).ok()?;
        let mut cell = moment.before;
        for _ in 0..MAX_OPERATIONS {
            if thread.key(self.method) == Some(moment.key) {
                thread.step(self.method, &mut cell, self.trace).ok()?;
            }
        }
        Some((thread.result(self.method)?, cell))
    }
}
