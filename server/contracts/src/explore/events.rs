//! Acts on the events of pure evaluation, once it is known on which path they happen.

use base::ObligationKind;
use haskell::ir::{Name, Site};
use prover::Fact;
use solver::Term;

use super::{Context, Duty, Escape, Explorer, Moment, Problem, Reliance, Target, Thread};
use crate::evaluate::{Action, Event, EventId, Limit, Shape, Status, Thunk, Ty, Value};

/// A function may return a function that returns a function, for ever.
const ARGUMENTS: Limit = Limit { most: 64, of: "arguments" };

impl Explorer<'_> {
    /// Gives the context in which the evaluation has returned.
    pub(super) fn absorb(
        &mut self,
        status: &Status,
        context: &Context,
        thread: &mut Thread,
    ) -> Context {
        for &(id, condition) in status.events() {
            let condition = self.terms().and(context.path, condition);
            self.charge(id, condition, context, &self.now(thread));
            self.take_note(id, condition, context, thread);
        }
        Context { path: self.terms().and(context.path, status.passes()), ..context.clone() }
    }

    /// Counts a fault against whichever obligation answers for it here, if any does.
    pub(super) fn charge(
        &mut self,
        id: EventId,
        condition: Term,
        context: &Context,
        moment: &Moment,
    ) {
        let duty = &context.duty;
        let call = |site: &Site, callee: &Name| Target {
            kind: Some(ObligationKind::Call),
            site: *site,
            name: callee.clone(),
        };
        let event = self.machine.events.get(id).clone();
        let target = match &event {
            Event::Crash { .. } | Event::Unsupported { .. } | Event::InnerFault
                if duty.minds_crashes =>
            {
                duty.contract.clone()
            }
            Event::Precondition { site, callee, .. } | Event::Owes { site, callee }
                if duty.owes_preconditions =>
            {
                Some(duty.contract.clone().unwrap_or_else(|| call(site, callee)))
            }
            Event::BadConstruction { site, record, .. }
            | Event::Sharing { site, record }
            | Event::Forged { site, record }
            | Event::Builds { site, record } => Some(Target {
                kind: Some(ObligationKind::InitialState),
                site: *site,
                name: record.clone(),
            }),
            Event::Leans { .. } => duty.contract.clone(),
            _ => None,
        };
        if let Some(target) = target.filter(|_| condition != Term::FALSE) {
            self.charge_to(&target, &event, condition, context, moment);
        }
    }

    pub(super) fn charge_to(
        &mut self,
        target: &Target,
        event: &Event,
        condition: Term,
        context: &Context,
        moment: &Moment,
    ) {
        self.visit(target);
        let problem = match event.clone() {
            Event::Crash { site, reason } => Problem::Crash { site, reason },
            Event::Precondition { site, callee, claim } => {
                Problem::Precondition { site, callee, claim }
            }
            Event::Unsupported { site, reason } => Problem::Obstacle { site, reason },
            Event::InnerFault => Problem::Obstacle {
                site: target.site,
                reason: "a function argument may crash".into(),
            },
            Event::BadConstruction { invariant, .. } => {
                Problem::Initial { site: invariant, claim: self.claim_at(invariant) }
            }
            Event::Sharing { site, .. } => {
                Problem::Obstacle { site, reason: super::ownership::NOT_FRESH.into() }
            }
            Event::Forged { site, .. } => Problem::Obstacle {
                site,
                reason: "`coerce` makes it without its constructor".into(),
            },
            Event::Leans { site, name } => {
                let reliance = Reliance { target: target.clone(), site, name };
                if !self.found.reliances.contains(&reliance) {
                    self.found.reliances.push(reliance);
                }
                return;
            }
            _ => return,
        };
        self.add_goal(self.goal(target, problem, condition, context, moment.clone()));
    }

    /// Follows up an event that is no fault.
    pub(super) fn take_note(
        &mut self,
        id: EventId,
        condition: Term,
        context: &Context,
        thread: &mut Thread,
    ) {
        if condition == Term::FALSE {
            return;
        }
        match self.machine.events.get(id).clone() {
            Event::Hypothesis(claim) => {
                let claim = self.terms().implies(condition, claim);
                self.machine.facts.push(Fact { subject: Term::TRUE, claim });
            }
            Event::Lends => self.found.leaves_to_callers = true,
            Event::Opened(index) => self.note_opened(index, condition),
            Event::Escape { site, what, destination } => {
                if let Some(variable) = what.variable() {
                    self.lose(variable, thread);
                }
                self.found.escapes.push(Escape { site, what, destination, condition });
            }
            Event::Construction(index) => {
                if let Some(path) = self.unhandled(id, condition) {
                    self.construct(index, &Context { path, ..context.clone() }, thread);
                }
            }
            Event::Handed(index) => {
                // Once for every path is cheaper than once for each.
                let is_weary = self.machine.is_weary();
                self.machine.has_glossed |= is_weary;
                let condition = if is_weary { Term::TRUE } else { condition };
                if let Some(path) = self.unhandled(id, condition) {
                    let handed = self.machine.events.handed[index].clone();
                    // No caller follows what `unsafePerformIO` gives.
                    let is_hidden = matches!(&handed.value, Value::Action(it) if matches!(**it, Action::Unsafely(..)));
                    let duty = Duty {
                        is_returned: context.duty.is_returned
                            && !handed.is_given_away
                            && !is_hidden,
                        ..context.duty.clone()
                    };
                    let context = Context { path, duty, ..context.step(9) };
                    self.beside(thread, |it, child| {
                        it.exercise(&Thunk::ready(handed.value), handed.ty, &context, child, 0)
                    });
                }
            }
            _ => {}
        }
    }

    pub(super) fn note_opened(&mut self, index: usize, condition: Term) {
        if !self
            .found
            .opened
            .iter()
            .any(|&(_, earlier, it)| it == index && (earlier == condition || earlier == Term::TRUE))
        {
            self.found.opened.push((self.sequence, condition, index));
        }
    }

    /// A thunk gives the same events each time that it is forced. This is where they are new.
    pub(super) fn unhandled(&mut self, id: EventId, condition: Term) -> Option<Term> {
        let handled = self.found.handled.get(&id).copied().unwrap_or(Term::FALSE);
        let new = self.terms().and_not(condition, handled);
        if handled != Term::FALSE && self.machine.rules_out(new) {
            return None;
        }
        let all = self.terms().or(handled, condition);
        self.found.handled.insert(id, all);
        Some(new)
    }

    /// A value goes where any thread may find it, and nothing more is known of it there.
    pub(super) fn publish(
        &mut self,
        value: &Thunk,
        ty: Ty,
        site: Site,
        context: &Context,
        thread: &mut Thread,
    ) {
        let status = self.publication(value, ty, site);
        self.absorb(&status, context, thread);
    }

    pub(super) fn publication(&mut self, value: &Thunk, ty: Ty, site: Site) -> Status {
        let whole = self.machine.reify(value, ty);
        let escapes = self.machine.bare_escapes(
            &whole.origin,
            site,
            "a place where it is no longer told apart from unguarded ones",
        );
        self.machine.both(&whole.status.perhaps(), &escapes)
    }

    /// Does with a value all that unseen code could: calls it, runs it, and keeps what it gives.
    pub(super) fn exercise(
        &mut self,
        value: &Thunk,
        ty: Ty,
        context: &Context,
        thread: &mut Thread,
        arguments: usize,
    ) {
        let forced = self.machine.force(value);
        let context = self.absorb(&forced.status, context, thread);
        let site = self.site_of(&forced.value);
        match &forced.value {
            _ if arguments > ARGUMENTS.most => self.machine.exhaust(ARGUMENTS),
            Value::Choice(choice) if self.machine.types.is_code(ty) => {
                for (side, taken) in [
                    (&choice.yes, choice.condition),
                    (&choice.no, self.terms().not(choice.condition)),
                ] {
                    let context =
                        Context { path: self.terms().and(context.path, taken), ..context.clone() };
                    self.beside(thread, |it, child| {
                        it.exercise(&Thunk::ready(side.clone()), ty, &context, child, arguments + 1)
                    });
                }
            }
            Value::Function(function) => {
                let own = self.machine.remaining_type(function);
                let ty = self.machine.types.most_informative(own, ty);
                let (parameters, result) = self.machine.types.split_exactly(ty, 1);
                let argument = self.machine.input(parameters[0], context.position);
                if let Some(name) = self.parameter_name(function) {
                    thread.named.push((name, argument.clone(), parameters[0]));
                }
                let called =
                    self.machine.call_later(&Thunk::ready(forced.value.clone()), &[argument], site);
                let duty =
                    Duty { is_speculative: !context.duty.is_returned, ..context.duty.clone() };
                self.exercise(
                    &called,
                    result,
                    &Context { duty, ..context.step(0) },
                    thread,
                    arguments + 1,
                );
            }
            Value::Action(_) => {
                let action = Thunk::ready(forced.value.clone());
                let (done, payload) = match self.machine.types.shape(ty) {
                    Shape::Transaction(payload) => {
                        (self.stray_transaction(&action, site, &context, thread), payload)
                    }
                    Shape::Action(payload) => {
                        (self.run_io(&action, payload, &context, thread), payload)
                    }
                    _ => (self.run_io(&action, Ty::UNKNOWN, &context, thread), Ty::UNKNOWN),
                };
                let context = Context {
                    path: self.terms().and(context.path, done.normal),
                    ..context.step(1)
                };
                self.release(&done.result, payload, site, &context, thread);
            }
            _ => self.release(&Thunk::ready(forced.value), ty, site, &context, thread),
        }
    }

    /// What is returned to a caller is not lost: the caller's exploration follows it.
    pub(super) fn release(
        &mut self,
        value: &Thunk,
        ty: Ty,
        site: Site,
        context: &Context,
        thread: &mut Thread,
    ) {
        if context.duty.is_returned {
            let whole = self.machine.reify(value, ty);
            self.found.returned.extend(&whole.origin.exposed);
            self.absorb(&whole.status.perhaps(), context, thread);
        } else {
            self.publish(value, ty, site, context, thread);
        }
    }

    pub(super) fn site_of(&self, value: &Value) -> Site {
        let own = match value {
            Value::Function(function) => Some(self.machine.site_of_function(function)),
            Value::Action(action) => match &**action {
                Action::Bind(.., site)
                | Action::Write(.., site)
                | Action::Atomically(_, site)
                | Action::Unsafely(.., site) => Some(*site),
                Action::Call(call) => Some(call.site),
                Action::Contracted(call) => Some(call.site),
                _ => None,
            },
            _ => None,
        };
        own.filter(|site| !self.machine.is_library(site.owner()))
            .unwrap_or(Site::Definition(self.root.def()))
    }

    /// What the user calls the next parameter of a function.
    pub(super) fn parameter_name(&self, function: &crate::evaluate::Function) -> Option<Name> {
        let crate::evaluate::FunctionKind::Lambda(lambda, env) = &function.kind else {
            return None;
        };
        let body = self.machine.body(env);
        let haskell::ir::Expr::Lambda { parameters, .. } = &body.exprs[*lambda] else {
            return None;
        };
        let name = body.bindings[parameters[function.arguments.len()]].name.clone();
        name.filter(|_| !self.machine.is_library(self.machine.def(env)))
    }
}
