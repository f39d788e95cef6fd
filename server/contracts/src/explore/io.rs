//! Runs IO, and any other monad as if it were IO.

use base::ObligationKind;
use haskell::ir::Site;
use solver::Term;

use super::{Context, Explorer, Problem, Target, Thread};
use crate::evaluate::{Action, Evaluated, Thunk, Ty, Value};

pub(super) struct Done {
    pub(super) result: Thunk,
    /// Follows from its returning, given that it starts.
    pub(super) normal: Term,
}

impl Done {
    pub(super) fn with(result: Thunk) -> Done {
        Done { result, normal: Term::TRUE }
    }

    pub(super) fn never() -> Done {
        Done { result: Thunk::ready(Evaluated::abandoned()), normal: Term::FALSE }
    }
}

impl Explorer<'_> {
    /// `payload` is the type of the result, as far as the caller knows it.
    pub(super) fn run_io(
        &mut self,
        action: &Thunk,
        payload: Ty,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        let forced = self.machine.force(action);
        self.run_evaluated(forced, payload, context, thread)
    }

    pub(super) fn run_evaluated(
        &mut self,
        action: Evaluated,
        payload: Ty,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        let context = self.absorb(&action.status, context, thread);
        if context.path == Term::FALSE {
            return Done::never();
        }
        let done = self
            .descend(|it| it.run_value(&action.value, payload, &context, thread))
            .unwrap_or_else(Done::never);
        Done { normal: self.terms().and(action.status.passes(), done.normal), ..done }
    }

    fn run_value(
        &mut self,
        action: &Value,
        payload: Ty,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        match action {
            Value::Absent => Done::never(),
            Value::Choice(choice) => {
                let side = |value: &Value| Evaluated::from(value.clone());
                self.io_branch(
                    choice.condition,
                    context,
                    thread,
                    |it, context, thread| {
                        it.run_evaluated(side(&choice.yes), payload, context, thread)
                    },
                    |it, context, thread| {
                        it.run_evaluated(side(&choice.no), payload, context, thread)
                    },
                )
            }
            Value::Action(inner) => self.run_action(inner, action, payload, context, thread),
            other => {
                let own = match other {
                    Value::Symbolic(symbolic) => symbolic.ty,
                    _ => Ty::UNKNOWN,
                };
                self.publish(
                    &Thunk::ready(other.clone()),
                    own,
                    self.site_of(other),
                    context,
                    thread,
                );
                let own = self.machine.types.last_argument(own);
                let ty = self.machine.types.most_informative(payload, own);
                Done::with(self.machine.input(ty, context.position))
            }
        }
    }

    fn run_action(
        &mut self,
        action: &Action,
        value: &Value,
        payload: Ty,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        match action {
            Action::Return(result) => {
                self.surface_constructions(result, payload, context, thread);
                Done::with(result.clone())
            }
            Action::Bind(first, next, site) => {
                self.bind_io(first, next, *site, payload, context, thread)
            }
            Action::Call(call) => self.call_io(call, context, thread),
            Action::Atomically(body, site) => {
                let target = Target {
                    kind: Some(ObligationKind::Transaction),
                    site: *site,
                    name: self.owner_name(*site),
                };
                self.transaction(body, Some(target), context, thread)
            }
            Action::Quietly(body) => self.transaction(body, None, context, thread),
            Action::Unsafely(inner, ty, _) => self.run_io(inner, *ty, context, thread),
            Action::Abort => Done::never(),
            Action::Recover(body, handler) => self.recover(body, handler, payload, context, thread),
            Action::Spawn(body) => {
                self.spawn(body, Ty::UNKNOWN, context, thread);
                Done::with(self.machine.unit())
            }
            Action::Concurrently(left, right, pair) => {
                let types = self.machine.types.arguments(*pair);
                let [left, right] = [(left, 0), (right, 1)].map(|(body, side)| {
                    self.spawn(
                        body,
                        types.get(side).copied().unwrap_or(Ty::UNKNOWN),
                        &context.step(side as u8),
                        thread,
                    )
                });
                let result =
                    Thunk::ready(self.machine.data(*pair, 0, vec![left.result, right.result]));
                Done { result, normal: self.terms().and(left.normal, right.normal) }
            }
            Action::Effect(stored, ty, site) => {
                stored
                    .iter()
                    .for_each(|(value, ty)| self.publish(value, *ty, *site, context, thread));
                let ty = self.machine.types.most_informative(*ty, payload);
                Done::with(self.machine.input(ty, context.position))
            }
            Action::Invariant(expr, env) => {
                self.declare(*expr, env, context, thread);
                Done::with(self.machine.unit())
            }
            // The type of the monad was not known, and it turns out to be STM.
            _ => self.stray_transaction(
                &Thunk::ready(value.clone()),
                self.site_of(value),
                context,
                thread,
            ),
        }
    }

    fn bind_io(
        &mut self,
        first: &Thunk,
        next: &Thunk,
        site: Site,
        payload: Ty,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        let (name, ty) = match &self.machine.force(next).value {
            Value::Function(function) => {
                let ty = self.machine.remaining_type(function);
                (self.parameter_name(function), self.machine.types.split_exactly(ty, 1).0[0])
            }
            _ => (None, Ty::UNKNOWN),
        };
        let before = self.run_io(first, ty, &context.step(0), thread);
        let path = self.terms().and(context.path, before.normal);
        if path == Term::FALSE {
            return Done::never();
        }
        if let Some(name) = name {
            thread.named.push((name, before.result.clone(), ty));
        }
        let rest = self.machine.call(next, &[before.result], site);
        let after = self.run_evaluated(rest, payload, &Context { path, ..context.step(1) }, thread);
        Done { normal: self.terms().and(before.normal, after.normal), ..after }
    }

    fn io_branch(
        &mut self,
        condition: Term,
        context: &Context,
        thread: &mut Thread,
        yes: impl FnOnce(&mut Self, &Context, &mut Thread) -> Done,
        no: impl FnOnce(&mut Self, &Context, &mut Thread) -> Done,
    ) -> Done {
        let (taken, not_taken) = (
            self.terms().and(context.path, condition),
            self.terms().and_not(context.path, condition),
        );
        let mut other = thread.clone();
        let (yes, no) = self.undecided(|it| {
            (
                yes(it, &Context { path: taken, ..context.clone() }, thread),
                no(it, &Context { path: not_taken, ..context.clone() }, &mut other),
            )
        });
        self.rejoin(condition, (yes, thread), (no, other))
    }

    fn rejoin(
        &mut self,
        condition: Term,
        (yes, thread): (Done, &mut Thread),
        (no, other): (Done, Thread),
    ) -> Done {
        match (yes.normal, no.normal) {
            (Term::FALSE, _) => *thread = other,
            (_, Term::FALSE) => {}
            _ => thread.merge(self.terms(), condition, other),
        }
        let result = self.machine.choose_thunk(condition, &yes.result, &no.result);
        Done { result, normal: self.terms().ite(condition, yes.normal, no.normal) }
    }

    /// The body may have been interrupted anywhere, so the handler knows nothing of what it wrote.
    fn recover(
        &mut self,
        body: &Thunk,
        handler: &Thunk,
        payload: Ty,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        let mut interrupted = thread.clone();
        let finished = self.run_io(body, payload, &context.step(0), thread);
        interrupted.forget_changes_of(self.terms(), thread);
        let threw = self.machine.coin(context.position);
        let path = self.terms().and(context.path, threw);
        let handled = self.undecided(|it| {
            it.run_io(handler, payload, &Context { path, ..context.step(1) }, &mut interrupted)
        });
        let returned = self.terms().not(threw);
        self.rejoin(returned, (finished, thread), (handled, interrupted))
    }

    fn spawn(&mut self, body: &Thunk, payload: Ty, context: &Context, thread: &mut Thread) -> Done {
        self.beside(thread, |it, child| {
            let done = it.run_io(body, payload, context, child);
            let context =
                Context { path: it.terms().and(context.path, done.normal), ..context.clone() };
            it.surface_constructions(&done.result, payload, &context, child);
            done
        })
    }

    /// Runs code in another thread, or again and again in this one.
    pub(super) fn beside<T>(
        &mut self,
        thread: &mut Thread,
        run: impl FnOnce(&mut Self, &mut Thread) -> T,
    ) -> T {
        let now = self.tick();
        let mut child = thread.fork(now);
        let result = self.in_new_scope(|it| run(it, &mut child));
        thread.learn_of(self.terms(), &child, now);
        result
    }

    /// An STM action that other code may run as a transaction, or as a part of one.
    pub(super) fn stray_transaction(
        &mut self,
        action: &Thunk,
        site: Site,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        let target = match context.duty.is_returned {
            true => self.as_exported_action(),
            false => Some(Target { kind: None, site, name: self.owner_name(site) }),
        };
        self.found.strays.push(self.found.scenes.len());
        self.transaction(action, target, context, thread)
    }

    pub(super) fn owner_name(&self, site: Site) -> haskell::ir::Name {
        site.owner().name(self.machine.program.db).clone()
    }

    pub(super) fn obstacle(
        &mut self,
        target: &Target,
        reason: &str,
        failure: Term,
        context: &Context,
        thread: &Thread,
    ) {
        let problem = Problem::Obstacle { site: target.site, reason: reason.into() };
        self.add_goal(self.goal(target, problem, failure, context, self.now(thread)));
    }
}
