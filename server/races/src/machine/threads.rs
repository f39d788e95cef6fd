//! Code that runs elsewhere: in a forked thread, or whenever unseen code chooses.

use haskell::ir::{Definition, Name};

use super::{Context, Machine, Path};
use crate::role::MAX_LIGHT;
use crate::term::{Term, TermId};
use crate::trace::*;
use crate::{vocabulary, with_stack};

impl Machine<'_> {
    pub(super) fn fork(&mut self, body: impl FnOnce(&mut Self) -> TermId) -> TermId {
        let path = Path { guards: self.path.guards, ..Path::default() };
        self.in_thread(Origin::Forked, path, Vec::new(), body)
    }

    fn in_thread(
        &mut self,
        origin: Origin,
        path: Path,
        shelter: Vec<HoldId>,
        body: impl FnOnce(&mut Self) -> TermId,
    ) -> TermId {
        let (forked, section) = (Some(self.moment()), Section(self.tick()));
        let context = Context {
            thread: self.trace.threads.alloc(Thread { forked, origin, section }),
            environment: self.context.environment,
            transaction: None,
            manner: Manner::Blocking,
            shelter,
        };
        let outer_context = std::mem::replace(&mut self.context, context);
        let outer_path = std::mem::replace(&mut self.path, path);
        let result = body(self);
        self.release(result);
        (self.context, self.path) = (outer_context, outer_path);
        self.terms.unknown()
    }

    pub(super) fn wait(&mut self) -> TermId {
        let moment = self.moment();
        self.trace.waits.push(moment);
        self.terms.unknown()
    }

    pub(super) fn run_unseen(&mut self, action: TermId) -> TermId {
        self.used(action);
        if let (Term::TooDeep(callee, place), _) = self.terms.spine(action) {
            let limit = self.limit_at(place).unwrap_or(Limit::Expressions(MAX_LIGHT));
            let within = self.path.held.clone();
            self.trace.skipped.push(Skipped { callee, call: action, place, limit, within });
        }
        let shelter = self.shelter_within(action, &self.shelter());
        if self.calls_back_at_once(action) {
            let arguments = self.terms.spine(action).1;
            arguments.iter().for_each(|&it| self.call_back(it, &shelter));
        } else {
            self.release_parts(action, &shelter);
        }
        self.forget_store();
        self.trace.runs_callback |= self.context.transaction.is_some()
            || matches!(self.terms.spine(action).0, Term::Unknown);
        let result = self.terms.unknown();
        self.trace.unseen_results.insert(result);
        result
    }

    /// The locks around the arguments of a call of unseen code, whose name may promise one more.
    fn shelter_within(&mut self, call: TermId, around: &[HoldId]) -> Vec<HoldId> {
        let name = match self.terms.spine(call).0 {
            Term::Named(name, _) | Term::Field(_, name) => Some(name),
            Term::Global(def) => Some(def.name(self.program.db).as_str()),
            Term::Unknown if let Term::Apply(head, _) = self.terms[call] => {
                self.terms.notes(head).name.map(Name::as_str)
            }
            _ => None,
        };
        let presumed = name.is_some_and(vocabulary::sounds_like_lock).then(|| {
            self.trace.holds.alloc(Hold {
                event: None,
                polarity: Polarity::Take,
                manner: Manner::Trying,
                paired: true,
                within: Vec::new(),
            })
        });
        around.iter().copied().chain(presumed).collect()
    }

    pub(super) fn shelter(&self) -> Vec<HoldId> {
        [&self.context.shelter[..], &self.path.held].concat()
    }

    /// Lets a value go where the run cannot follow: its variables escape, and its actions may run.
    pub(super) fn release(&mut self, value: TermId) {
        self.release_under(value, &[]);
    }

    fn release_under(&mut self, value: TermId, shelter: &[HoldId]) {
        let value = self.reduce(value);
        let was_released = std::mem::replace(&mut self.terms.notes_mut(value).is_released, true);
        if was_released || !self.spend() {
            return;
        }
        with_stack(|| {
            if self.is_runnable(value) {
                self.in_thread(Origin::Detached, Path::default(), shelter.to_vec(), |this| {
                    this.run(value)
                });
            } else if let Term::Apply(..) = self.terms[value] {
                let shelter = self.shelter_within(value, shelter);
                self.release_parts(value, &shelter);
            } else {
                self.release_parts(value, shelter);
            }
        });
    }

    fn release_parts(&mut self, value: TermId, shelter: &[HoldId]) {
        match self.terms[value] {
            Term::Cell(cell) => {
                let now = self.tick();
                self.trace.cells[cell].escaped.get_or_insert(now);
            }
            Term::TooDeep(def, place) => {
                let callers = std::iter::successors(Some(&self.frames[place.frame]), |it| {
                    it.caller.map(|caller| &self.frames[caller.frame])
                });
                self.trace.unfinished.extend(callers.map(|it| it.def).chain([def]));
                self.doubt_all_cells();
            }
            // It may take a lock around its callbacks, so nothing can be said of them.
            Term::Apply(head, _) if matches!(self.terms[head], Term::TooDeep(..)) => {
                self.release_parts(head, shelter);
            }
            Term::Apply(head, arguments) => {
                for (position, &argument) in arguments.iter().enumerate() {
                    if let Term::Constructor(constructor) = self.terms[head] {
                        let field = self.reduce(argument);
                        if self.cell(field).is_some() {
                            self.settle(field, value, self.slot(constructor, position));
                        }
                    }
                    self.release_under(argument, shelter);
                }
            }
            Term::Field(record, _) => self.release_under(record, shelter),
            Term::Update(record, fields) => {
                let parts = fields.iter().map(|it| it.1).chain([record]);
                parts.for_each(|it| self.release_under(it, shelter));
            }
            Term::Choice(alternatives) => {
                alternatives.iter().for_each(|it| self.release_under(it.value, shelter));
            }
            _ => {}
        }
    }

    pub(super) fn doubt_all_cells(&mut self) {
        let now = self.tick();
        for cell in self.trace.cells.values_mut() {
            cell.doubted.get_or_insert(now);
            cell.touched.get_or_insert(now);
        }
    }

    /// Whether the function that `action` applies runs its callbacks before it returns.
    fn calls_back_at_once(&self, action: TermId) -> bool {
        match self.terms.spine(action).0 {
            // It reaches no primitive, and so forks nothing.
            Term::Global(def) => *self.program.definition(def) == Definition::Function,
            Term::Named(name, _) => {
                vocabulary::calls_back_at_once(name)
                    || self.program.library_value("Control.Monad", name).is_some()
            }
            _ => false,
        }
    }

    /// Unseen code stands between the held locks and the callback, so they order nothing in it.
    fn call_back(&mut self, argument: TermId, shelter: &[HoldId]) {
        let callback = self.reduce(argument);
        if !self.is_runnable(callback) {
            return self.release_under(callback, shelter);
        }
        let held = std::mem::take(&mut self.path.held);
        let outer = std::mem::replace(&mut self.context.shelter, shelter.to_vec());
        self.repeat(|this| {
            let result = this.run(callback);
            this.release(result);
            result
        });
        (self.path.held, self.context.shelter) = (held, outer);
    }

    pub(super) fn is_runnable(&self, term: TermId) -> bool {
        self.is_action(term) || self.missing_arguments(term).is_some()
    }
}
