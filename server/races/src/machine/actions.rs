//! Running actions: sequence, branches, loops, failure and transactions.

use super::{End, Machine, Path, Stored};
use crate::term::{Alternative, Condition, Place, Slot, Term, TermId, Test};
use crate::trace::{Guard, Hold, Manner, Section, Stuck};
use crate::vocabulary::{self, Operation};
use crate::with_stack;

/// A loop over a list that is written out runs once for each element, up to this many.
const MAX_UNROLLED: usize = 8;

impl<'run> Machine<'run> {
    /// Runs an action on the current path, and gives its result.
    pub(super) fn run(&mut self, action: TermId) -> TermId {
        if self.path.end.is_some() || !self.spend() {
            return self.terms.unknown();
        }
        with_stack(|| self.run_reduced(action))
    }

    fn run_reduced(&mut self, action: TermId) -> TermId {
        let action = self.reduce(action);
        if let Some(missing) = self.missing_arguments(action) {
            let arguments: Vec<_> = (0..missing).map(|_| self.terms.unknown()).collect();
            return self.run_with(action, &arguments);
        }
        match self.terms.spine(action) {
            (Term::Choice(alternatives), _) => self.branch(alternatives),
            (Term::Named(name, Some(place)), arguments)
                if let Some((operation, arity)) = vocabulary::operation(name)
                    && arity == arguments.len() =>
            {
                self.operate(operation, arguments, place)
            }
            (Term::Constructor(id), &[inner]) if self.is_newtype(Some(id.data)) => {
                match self.constructor_name(id) {
                    "ReaderT" => self.run_with(inner, &[self.context.environment]),
                    name @ ("ExceptT" | "MaybeT") => {
                        let label = if name == "MaybeT" { "Just#1" } else { "Right#1" };
                        let result = self.run(inner);
                        self.project(result, Slot::any(label))
                    }
                    _ => self.run(inner),
                }
            }
            (Term::Again(started), arguments) => {
                let now = self.tick();
                self.trace.loops.push((started, now));
                if self.context.transaction.is_some() {
                    self.forget_store();
                }
                self.trace.uses.extend(arguments.iter().map(|&it| (it, self.path.guards)));
                self.terms.unknown()
            }
            // However large, a wrapper decides how the caller's own code runs.
            (Term::TooDeep(def, place), arguments)
                if (self.may_hold_lock() || self.has_callback(arguments))
                    && let Some(entered) = self.descend(def, place) =>
            {
                self.run_with(entered, arguments)
            }
            (Term::Invariant(variables), _) => {
                let variables = variables.iter().map(|&it| self.canonical(it)).collect();
                self.trace.ties.push(variables);
                self.terms.unknown()
            }
            _ => self.run_unseen(action),
        }
    }

    fn has_callback(&mut self, arguments: &[TermId]) -> bool {
        arguments.iter().any(|&argument| {
            let argument = self.reduce(argument);
            self.is_runnable(argument)
        })
    }

    pub(super) fn run_with(&mut self, function: TermId, arguments: &[TermId]) -> TermId {
        let action = self.terms.call(function, arguments);
        self.run(action)
    }

    /// Whether a reduced term is made of the operations that `run` knows.
    pub(super) fn is_action(&self, term: TermId) -> bool {
        self.terms.as_named(term).is_some_and(|(name, _)| vocabulary::operation(name).is_some())
    }

    fn operate(&mut self, operation: Operation, arguments: &[TermId], place: Place) -> TermId {
        let environment = self.context.environment;
        match (operation, arguments) {
            (Operation::Variable(flavour, primitive), _) => {
                self.primitive(flavour, primitive, arguments, place)
            }
            (Operation::Pure, &[value]) => self.used(value),
            (Operation::Bind, &[first, next]) => {
                let result = self.run(first);
                self.run_with(next, &[result])
            }
            (Operation::Then, &[first, second]) => {
                self.run(first);
                self.run(second)
            }
            (Operation::Before, &[first, second]) => {
                let result = self.run(first);
                self.run(second);
                result
            }
            (Operation::Map, &[function, action]) => {
                let result = self.run(action);
                let mapped = self.terms.call(function, &[result]);
                self.used(mapped)
            }
            (Operation::Replace, &[value, action]) => {
                self.run(action);
                self.used(value)
            }
            (Operation::Ap, &[first, second]) => {
                let (function, argument) = (self.run(first), self.run(second));
                let applied = self.terms.call(function, &[argument]);
                self.used(applied)
            }
            (Operation::Lift, &[action]) | (Operation::RunFirst, &[action, _]) => self.run(action),
            (Operation::Contain, &[.., action]) => {
                let unseen = self.terms.unknown();
                self.either(action, |_| unseen);
                unseen
            }
            (Operation::Unlift, &[inner]) => {
                let identity = self.terms.add(Term::Named("lift", Some(place)));
                self.run_with(inner, &[identity])
            }
            (Operation::Ask, _) => environment,
            (Operation::Asks, &[function]) => self.terms.call(function, &[environment]),
            (Operation::View, &[lens]) => {
                let view = self.terms.named("^.");
                self.terms.call(view, &[environment, lens])
            }
            (Operation::Local, &[change, action]) => {
                let changed = self.terms.call(change, &[environment]);
                self.run_in(changed, action)
            }
            (Operation::RunReader, &[action, given]) => self.run_in(given, action),
            (Operation::Retry, _) => self.retry(),
            (Operation::Empty, _) if self.context.transaction.is_some() => self.retry(),
            (Operation::Fail | Operation::Empty, _) => self.end(End::Failed),
            (Operation::OrElse, &[first, second]) => {
                let manner = std::mem::replace(&mut self.context.manner, Manner::Trying);
                self.either(first, |this| {
                    this.context.manner = manner;
                    this.run(second)
                })
            }
            (Operation::Catch, &[action, handler]) => self.either(action, |this| this.run(handler)),
            (Operation::Finally, &[action, clean_up]) => {
                let result = self.run(action);
                let end = self.path.end.take();
                self.run(clean_up);
                self.path.end = end.or(self.path.end);
                result
            }
            (Operation::OnException, &[action, clean_up]) => {
                let before = self.path.clone();
                let result = self.run(action);
                let after = std::mem::replace(&mut self.path, before);
                self.run(clean_up);
                self.path = after;
                result
            }
            (Operation::Atomically, &[transaction]) => self.atomically(transaction, place),
            (Operation::Spawn, &[action]) => self.fork(|this| this.run(action)),
            (Operation::Concurrently, &[left, right]) => {
                self.fork(|this| this.run(left));
                self.fork(|this| this.run(right));
                self.wait()
            }
            (Operation::Repeat, &[.., action]) => self.repeat(|this| this.run(action)),
            (Operation::Traverse, &[function, items]) => {
                self.each(items, |this, item| this.run_with(function, &[item]))
            }
            (Operation::Fold, &[function, start, items]) => {
                self.each(items, |this, item| this.run_with(function, &[start, item]))
            }
            (Operation::TraverseConcurrently, &[function, items]) => {
                self.each(items, |this, item| this.fork(|this| this.run_with(function, &[item])));
                self.wait()
            }
            (Operation::ReplicateConcurrently, &[_, action]) => {
                self.repeat(|this| this.fork(|this| this.run(action)));
                self.wait()
            }
            _ => self.terms.unknown(),
        }
    }

    pub(super) fn used(&mut self, value: TermId) -> TermId {
        self.trace.uses.push((value, self.path.guards));
        value
    }

    fn run_in(&mut self, environment: TermId, action: TermId) -> TermId {
        let outer = std::mem::replace(&mut self.context.environment, environment);
        let result = self.run(action);
        self.context.environment = outer;
        result
    }

    fn end(&mut self, end: End) -> TermId {
        self.path.end = Some(end);
        self.terms.unknown()
    }

    pub(super) fn retry(&mut self) -> TermId {
        self.self_inflicted = self.self_inflicted.or(self.path.own_doing);
        self.wait();
        self.end(End::Retried)
    }

    fn atomically(&mut self, transaction: TermId, place: Place) -> TermId {
        let section = Section(self.tick());
        let outer = self.context.transaction.replace(section);
        let manner = std::mem::replace(&mut self.context.manner, Manner::Blocking);
        let outer_cause = self.self_inflicted.take();
        let result = self.run(transaction);
        if self.path.end.is_some()
            && let Some(cause) = self.self_inflicted
        {
            self.trace.stuck.push(Stuck { transaction: place, cause });
        }
        (self.context.transaction, self.context.manner) = (outer, manner);
        (self.self_inflicted, self.path.own_doing) = (outer_cause, None);
        self.path.store.clear();
        result
    }

    fn assume(&mut self, condition: Condition) {
        let earlier = self.path.guards;
        self.path.guards = Some(self.trace.guards.alloc(Guard { condition, earlier }));
    }

    fn branch(&mut self, alternatives: &[Alternative<'run>]) -> TermId {
        let before = self.path.clone();
        let mut outcomes = Vec::new();
        for &Alternative { conditions, value } in alternatives {
            let mut known = self.trace.conditions(before.guards);
            if known.any(|known| conditions.iter().any(|it| it.contradicts(known))) {
                continue;
            }
            drop(known);
            conditions.iter().for_each(|&it| self.assume(it));
            self.trace.decisions.push(conditions.iter().map(|it| it.subject).collect());
            let result = Alternative { conditions, value: self.run(value) };
            outcomes.push((std::mem::replace(&mut self.path, before.clone()), result));
        }
        self.join(outcomes)
    }

    /// Runs an action, and from the same start what takes over if it fails.
    fn either(&mut self, action: TermId, instead: impl FnOnce(&mut Self) -> TermId) -> TermId {
        let before = self.path.clone();
        let first = Alternative { conditions: &[], value: self.run(action) };
        let after_first = std::mem::replace(&mut self.path, before.clone());
        let second = Alternative { conditions: &[], value: instead(self) };
        let after_second = std::mem::replace(&mut self.path, before);
        self.join(vec![(after_first, first), (after_second, second)])
    }

    /// Goes on with what all the surviving branches agree on. The current path is their start.
    fn join(&mut self, outcomes: Vec<(Path, Alternative<'run>)>) -> TermId {
        let (paths, results): (Vec<_>, Vec<_>) =
            outcomes.into_iter().filter(|(path, _)| path.end.is_none()).unzip();
        let mut paths = paths.into_iter();
        let Some(mut joined) = paths.next() else { return self.end(End::Failed) };
        for other in paths {
            joined.guards = self.path.guards;
            joined.own_doing = self.path.own_doing;
            let key = |it| {
                let hold: &Hold = &self.trace.holds[it];
                (hold.event.as_ref().map(|event| event.variable), hold.polarity)
            };
            joined.held.retain(|&it| other.held.iter().any(|&theirs| key(theirs) == key(it)));
            for stored in &mut joined.store {
                let agrees =
                    |it: &Stored| (it.variable, it.content) == (stored.variable, stored.content);
                if !other.store.iter().any(agrees) {
                    stored.content = None;
                }
            }
        }
        self.path = joined;
        self.terms.choice(&results)
    }

    /// Runs the body of a loop once. It may run any number of times, none included.
    pub(super) fn repeat(&mut self, body: impl FnOnce(&mut Self) -> TermId) -> TermId {
        let (before, start) = (self.path.clone(), self.tick());
        let result = body(self);
        let end = self.tick();
        self.trace.loops.push((start, end));
        self.path = before;
        self.forget_store();
        let collected = self.terms.named("results");
        self.terms.call(collected, &[result])
    }

    fn any_element(&mut self, items: TermId) -> TermId {
        let items = self.reduce(items);
        match self.terms.as_named(items) {
            Some(("replicate", &[_, item])) => item,
            Some(("map" | "fmap", &[function, source])) => {
                let item = with_stack(|| self.any_element(source));
                self.terms.call(function, &[item])
            }
            _ => {
                self.release(items);
                let element = self.terms.unknown();
                self.terms.applied(element, &[items])
            }
        }
    }

    fn each(&mut self, items: TermId, mut body: impl FnMut(&mut Self, TermId) -> TermId) -> TermId {
        let mut rest = self.reduce(items);
        let mut results = Vec::new();
        loop {
            let data =
                self.terms.as_data(rest).map(|(id, fields)| (self.constructor_name(id), fields));
            match data {
                Some(("Nil" | "Nothing", _)) => break,
                Some(("Just", &[item])) => {
                    results.push(body(self, item));
                    break;
                }
                Some(("Cons", &[item, tail])) if results.len() < MAX_UNROLLED => {
                    results.push(body(self, item));
                    rest = self.reduce(tail);
                }
                _ => {
                    results.push(self.repeat(|this| {
                        let item = this.any_element(rest);
                        this.assume(Condition { subject: rest, test: Test::Consulted });
                        body(this, item)
                    }));
                    break;
                }
            }
        }
        let collected = self.terms.named("results");
        self.terms.applied(collected, &results)
    }
}
