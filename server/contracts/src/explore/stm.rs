//! The T-transformation of STM: each action maps a heap to a result and a heap.

use haskell::ir::{ConstructorId, Site};
use solver::{Sort, Term};

use super::heap::{Extent, Region};
use super::transaction::{Access, Role};
use super::{Explorer, Heap};
use crate::evaluate::{Action, Evaluated, Event, Key, Shape, Status, Thunk, Ty, Value};
use crate::project::UNDECLARED_ALWAYS;

/// The three conditions exclude one another, and each follows from the action's ending that way,
/// given that it starts. The heap and the result matter only if it ends normally.
#[derive(Clone)]
pub(super) struct Ran {
    pub(super) result: Thunk,
    pub(super) heap: Heap,
    pub(super) normal: Term,
    pub(super) retries: Term,
    pub(super) throws: Term,
    pub(super) exception: Thunk,
}

/// Where in a transaction an action starts.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) heap: Heap,
    pub(super) path: Term,
    pub(super) position: Key,
    /// Whether the innermost loop's turn ends as this action does.
    pub(super) is_last: bool,
}

impl Place {
    pub(super) fn new(heap: Heap, path: Term, position: Key) -> Place {
        Place { heap, path, position, is_last: false }
    }

    pub(super) fn stuck(&self) -> Ran {
        let nothing = Thunk::ready(Evaluated::abandoned());
        let (normal, retries, throws) = (Term::FALSE, Term::FALSE, Term::FALSE);
        Ran {
            result: nothing.clone(),
            heap: self.heap.clone(),
            normal,
            retries,
            throws,
            exception: nothing,
        }
    }

    pub(super) fn returning(&self, result: Thunk) -> Ran {
        Ran { result, normal: Term::TRUE, ..self.stuck() }
    }

    pub(super) fn step(&self, step: u8) -> Place {
        Place { position: self.position.with(step), ..self.clone() }
    }

    /// The place of the part that runs first, whose ending something else looks at.
    fn first(&self) -> Place {
        Place { is_last: false, ..self.step(0) }
    }
}

impl Explorer<'_> {
    pub(super) fn run_stm(&mut self, action: &Thunk, place: &Place) -> Ran {
        let forced = self.machine.force(action);
        self.run_forced(forced, place)
    }

    /// The paper's rules take the parts of a pair lazily, which would drop a crash on the left
    /// of `>>=`. Here an action is forced before it is run.
    pub(super) fn run_forced(&mut self, action: Evaluated, place: &Place) -> Ran {
        let is_blind =
            self.machine.when(&action.status, |it| matches!(it, Event::Unsupported { .. }))
                != Term::FALSE;
        self.scene().is_blind |= is_blind && matches!(action.value, Value::Symbolic(_));
        self.provided(&action.status, place, |it, place| it.transform(&action.value, place))
    }

    /// Runs `next` where an evaluation has returned.
    pub(super) fn provided(
        &mut self,
        status: &Status,
        place: &Place,
        next: impl FnOnce(&mut Self, &Place) -> Ran,
    ) -> Ran {
        self.record(status, place);
        self.where_holds(status.passes(), place, next)
    }

    pub(super) fn where_holds(
        &mut self,
        condition: Term,
        place: &Place,
        next: impl FnOnce(&mut Self, &Place) -> Ran,
    ) -> Ran {
        let place = Place { path: self.terms().and(place.path, condition), ..place.clone() };
        if place.path == Term::FALSE {
            return place.stuck();
        }
        let ran = self.descend(|it| next(it, &place)).unwrap_or_else(|| place.stuck());
        let [normal, retries, throws] =
            [ran.normal, ran.retries, ran.throws].map(|it| self.terms().and(condition, it));
        Ran { normal, retries, throws, ..ran }
    }

    fn transform(&mut self, action: &Value, place: &Place) -> Ran {
        let action = match action {
            Value::Absent => return place.stuck(),
            Value::Action(action) => action,
            Value::Choice(choice) => {
                let otherwise = self.terms().not(choice.condition);
                let [yes, no] = [(choice.condition, &choice.yes), (otherwise, &choice.no)].map(
                    |(taken, side)| {
                        let place =
                            Place { path: self.terms().and(place.path, taken), ..place.clone() };
                        self.undecided(|it| it.run_forced(side.clone().into(), &place))
                    },
                );
                return self.either(choice.condition, yes, no);
            }
            other => return self.opaque(other, place),
        };
        match &**action {
            Action::Return(result) => self.t_return(result, place),
            Action::Bind(first, next, site) => self.t_bind(first, next, *site, place),
            Action::Read(variable, ty) => self.t_read(variable, *ty, place),
            Action::Write(variable, content, ty, site) => {
                self.t_write(variable, content, *ty, *site, place)
            }
            Action::NewVariable(content, ty, site) => self.t_new(content, *ty, *site, place),
            Action::Retry => Ran { retries: Term::TRUE, ..place.stuck() },
            Action::OrElse(first, second) => self.t_or_else(first, second, place),
            Action::Raise(exception) => {
                Ran { throws: Term::TRUE, exception: exception.clone(), ..place.stuck() }
            }
            Action::Rescue(body, handler, site) => self.t_catch(body, handler, *site, place),
            Action::Given(fact) => {
                let bool = self.machine.bool_type();
                let holds = self.machine.force_scalar(fact, bool).0;
                Ran { normal: holds, ..place.returning(self.machine.unit()) }
            }
            Action::Call(call) if call.is_recursive => self.loop_stm(call, place),
            Action::Call(call) => {
                let body = self.machine.unfold(call);
                self.run_forced(body, place)
            }
            Action::Contracted(call) => self.run_contracted(call, place),
            Action::Unsafely(_, ty, site) => {
                let status = self.publication(
                    &Thunk::ready(Value::Action(action.clone())),
                    Ty::UNKNOWN,
                    *site,
                );
                self.provided(&status, place, |it, place| {
                    place.returning(it.machine.input(*ty, place.position))
                })
            }
            Action::Always(site) => {
                let is_declared =
                    self.machine.annotations.globals.iter().any(|it| it.site() == *site);
                let status = self.machine.happening(
                    Event::Unsupported { site: *site, reason: UNDECLARED_ALWAYS.into() },
                    Term::from_bool(!is_declared),
                );
                self.scene().is_blind |= !is_declared;
                self.provided(&status, place, |it, place| place.returning(it.machine.unit()))
            }
            Action::Invariant(expr, env) => {
                self.misplaced_invariant(self.machine.site(env, *expr));
                place.returning(self.machine.unit())
            }
            _ => {
                let site = self.site_of(&Value::Action(action.clone()));
                let reason = "this runs in a monad whose type could not be worked out".into();
                let status =
                    self.machine.happening(Event::Unsupported { site, reason }, Term::TRUE);
                self.scene().is_blind = true;
                self.provided(&status, place, |it, place| {
                    it.opaque(&Value::Action(action.clone()), place)
                })
            }
        }
    }

    /// T(return e) = λs. (e, s)
    fn t_return(&mut self, result: &Thunk, place: &Place) -> Ran {
        if self.is_in_stm_loop() && !self.machine.annotations.records.is_empty() {
            let status = self.machine.reify(result, Ty::UNKNOWN).status.perhaps();
            self.record(
                &self.machine.keeping(&status, |it| matches!(it, Event::Construction(_))),
                place,
            );
        }
        place.returning(result.clone())
    }

    /// T(a >>= f) = λs. let (x, s') = T(a) s in T(f x) s'
    fn t_bind(&mut self, first: &Thunk, next: &Thunk, site: Site, place: &Place) -> Ran {
        let before = self.run_stm(first, &place.first());
        let after = self.where_holds(
            before.normal,
            &Place { heap: before.heap.clone(), ..place.step(1) },
            |it, place| {
                let waypoints = &mut it.scene().waypoints;
                if place.heap.is_choice() && !waypoints.iter().any(|(it, _)| it.is(&place.heap)) {
                    waypoints.push((place.heap.clone(), place.path));
                }
                let rest = it.machine.call(next, std::slice::from_ref(&before.result), site);
                it.run_forced(rest, place)
            },
        );
        Ran {
            retries: self.terms().or(before.retries, after.retries),
            throws: self.terms().or(before.throws, after.throws),
            exception: self.machine.choose_thunk(
                before.throws,
                &before.exception,
                &after.exception,
            ),
            ..after
        }
    }

    /// T(readTVar v) = λs. (s[v], s)
    fn t_read(&mut self, variable: &Thunk, ty: Ty, place: &Place) -> Ran {
        self.with_variable(variable, ty, place, |it, variable, ty, place| {
            it.scene().accesses.push(Access { variable, ty, written_at: None });
            place.returning(place.heap.read(&mut it.machine, variable, ty))
        })
    }

    /// T(writeTVar v e) = λs. ((), s[v := e])
    fn t_write(
        &mut self,
        variable: &Thunk,
        content: &Thunk,
        ty: Ty,
        site: Site,
        place: &Place,
    ) -> Ran {
        self.with_variable(variable, ty, place, |it, variable, ty, place| {
            it.scene().accesses.push(Access { variable, ty, written_at: Some(site) });
            Ran {
                heap: place.heap.write(variable, ty, content.clone()),
                ..place.returning(it.machine.unit())
            }
        })
    }

    fn t_new(&mut self, content: &Thunk, ty: Ty, site: Site, place: &Place) -> Ran {
        let variable = self.allocate(place.position);
        self.scene().accesses.push(Access { variable, ty, written_at: Some(site) });
        let own_type = self.machine.types.data(self.machine.known.tvar, &[ty]);
        let result = Thunk::ready(self.machine.plain(variable, own_type));
        Ran { heap: place.heap.write(variable, ty, content.clone()), ..place.returning(result) }
    }

    /// The second runs only where the first retries, and from the same heap.
    fn t_or_else(&mut self, first: &Thunk, second: &Thunk, place: &Place) -> Ran {
        let tried = self.run_stm(first, &place.first());
        let fallback =
            self.fallback(tried.retries, &place.step(1), |it, place| it.run_stm(second, place));
        self.either(tried.retries, fallback, Ran { retries: Term::FALSE, ..tried })
    }

    /// The handler runs only where the body throws what it catches, and from the same heap.
    fn t_catch(&mut self, body: &Thunk, handler: &Thunk, site: Site, place: &Place) -> Ran {
        let first_event = self.scene().events.len();
        let mut tried = self.run_stm(body, &place.first());
        // A crash is an exception too, of which nothing more is known.
        let events = self.scene().events[first_event..].to_vec();
        let may_crash =
            self.machine.when(&Status::new(Term::TRUE, Term::FALSE, events), Event::spoils_value);
        if may_crash != Term::FALSE {
            let (really, unknown) =
                (self.machine.fresh(Sort::Bool), Thunk::ready(self.machine.anything(Ty::UNKNOWN)));
            let crashes = self.terms().and(may_crash, really);
            tried.exception = self.machine.choose_thunk(crashes, &unknown, &tried.exception);
            tried.throws = self.terms().or(tried.throws, crashes);
        }
        let handled = self.fallback(tried.throws, &place.step(1), |it, place| {
            let choice = it.machine.call(handler, std::slice::from_ref(&tried.exception), site);
            let caught = it.machine.take_apart(
                &choice.value,
                ConstructorId { data: it.machine.known.maybe, index: 1 },
                Ty::UNKNOWN,
            );
            it.provided(&choice.status, place, |it, place| {
                let recovery = it.fallback(caught.condition, place, |it, place| {
                    it.run_stm(&caught.fields[0], place)
                });
                it.either(
                    caught.condition,
                    recovery,
                    Ran { throws: Term::TRUE, exception: tried.exception.clone(), ..place.stuck() },
                )
            })
        });
        self.either(tried.throws, handled, Ran { throws: Term::FALSE, ..tried.clone() })
    }

    fn fallback(
        &mut self,
        condition: Term,
        place: &Place,
        run: impl FnOnce(&mut Self, &Place) -> Ran,
    ) -> Ran {
        let place = Place { path: self.terms().and(place.path, condition), ..place.clone() };
        match (place.path, condition) {
            (Term::FALSE, _) => place.stuck(),
            (_, Term::TRUE) => run(self, &place),
            _ => self.undecided(|it| run(it, &place)),
        }
    }

    fn either(&mut self, condition: Term, yes: Ran, no: Ran) -> Ran {
        let chooses = |own: Term, other: Term| match (own, other) {
            (Term::FALSE, _) => Term::FALSE,
            (_, Term::FALSE) => Term::TRUE,
            _ => condition,
        };
        let (goes_on, threw) = (chooses(yes.normal, no.normal), chooses(yes.throws, no.throws));
        Ran {
            result: self.machine.choose_thunk(goes_on, &yes.result, &no.result),
            heap: Heap::choice(goes_on, &yes.heap, &no.heap),
            normal: self.terms().ite(condition, yes.normal, no.normal),
            retries: self.terms().ite(condition, yes.retries, no.retries),
            throws: self.terms().ite(condition, yes.throws, no.throws),
            exception: self.machine.choose_thunk(threw, &yes.exception, &no.exception),
        }
    }

    fn with_variable(
        &mut self,
        variable: &Thunk,
        seen_as: Ty,
        place: &Place,
        next: impl FnOnce(&mut Self, Term, Ty, &Place) -> Ran,
    ) -> Ran {
        let forced = self.machine.force(variable);
        let own = match &forced.value {
            Value::Symbolic(symbolic)
                if let Shape::Variable(content) = self.machine.types.shape(symbolic.ty) =>
            {
                content
            }
            _ => Ty::UNKNOWN,
        };
        let content = self.machine.types.most_informative(own, seen_as);
        let ty = self.machine.types.data(self.machine.known.tvar, &[content]);
        // A value whose type was not known to be a variable becomes one here.
        let whole = self.machine.reify(variable, ty);
        let is_cast = !matches!(&forced.value, Value::Symbolic(it) if it.term == whole.term);
        let term = match is_cast {
            true => {
                let value = self.machine.reflect(whole.term, ty, whole.origin, Status::CLEAN);
                self.machine.scalar(&value, ty).0
            }
            false => whole.term,
        };
        self.provided(&whole.status, place, |it, place| next(it, term, content, place))
    }

    /// An action that is a term may end in any way, and write any variable that is not guarded.
    /// One that was stored may write guarded ones too, but was checked to keep the invariants.
    fn opaque(&mut self, action: &Value, place: &Place) -> Ran {
        if !self.machine.is_proving() {
            return place.stuck();
        }
        let (ty, is_harmless) = match action {
            Value::Symbolic(symbolic) => (symbolic.ty, symbolic.origin.is_harmless),
            _ => (Ty::UNKNOWN, false),
        };
        let status = self.publication(&Thunk::ready(action.clone()), ty, self.site_of(action));
        self.record(&status, place);
        let extent = if is_harmless { Extent::OfKind(self.terms().number(0)) } else { Extent::All };
        let regions = vec![Region { ty: Ty::UNKNOWN, extent }];
        self.scene().overwritten.extend(&regions);
        let payload = self.machine.types.last_argument(ty);
        let heap = self.overwrite(regions, place);
        self.any_ending(payload, heap, place)
    }

    /// The heap after code that writes only these regions and, if they may be guarded, needs the
    /// invariants and keeps them.
    pub(super) fn overwrite(&mut self, regions: Vec<Region>, place: &Place) -> Heap {
        let unguarded = self.terms().number(0);
        let is_guarded = regions.iter().any(|region| match region.extent {
            Extent::One(variable) => self.machine.identity(variable).kind != unguarded,
            Extent::OfKind(kind) => kind != unguarded,
            Extent::All => true,
        });
        let heap = self.forget(regions, place);
        if is_guarded {
            self.checkpoint(Role::Keeps, &place.heap, place.path);
            self.checkpoint(Role::Assumes, &heap, place.path);
        }
        heap
    }

    /// The heap after code that writes only these regions, with nothing known of what it wrote.
    pub(super) fn forget(&mut self, regions: Vec<Region>, place: &Place) -> Heap {
        self.settle(&place.heap, place.path, &regions);
        self.machine.clock += u32::from(!self.allocations.is_empty());
        place.heap.overwritten(regions, Heap::arbitrary(&self.machine, place.position))
    }

    pub(super) fn any_ending(&mut self, payload: Ty, heap: Heap, place: &Place) -> Ran {
        let [normal, retries] = [(); 2].map(|()| self.machine.fresh(Sort::Bool));
        let ends = self.terms().or(normal, retries);
        Ran {
            result: self.machine.input(payload, place.position),
            heap,
            normal,
            retries: self.terms().and_not(retries, normal),
            throws: self.terms().not(ends),
            exception: Thunk::ready(self.machine.anything(Ty::UNKNOWN)),
        }
    }
}
