//! The primitives on variables, and the locks that they take and release.

use super::{MAX_ACCESSES, Machine, Stored};
use crate::term::{Mention, Place, Slot, Term, TermId};
use crate::trace::*;
use crate::vocabulary::{Flavour, Primitive};

impl Machine<'_> {
    pub(super) fn primitive(
        &mut self,
        flavour: Flavour,
        primitive: Primitive,
        arguments: &[TermId],
        place: Place,
    ) -> TermId {
        if self.trace.accesses.len() >= MAX_ACCESSES {
            self.stopped_by.get_or_insert(Limit::Accesses(MAX_ACCESSES));
            self.steps_left = 0;
        }
        let operand = arguments.last().copied().unwrap_or_else(|| self.terms.unknown());
        let variable = match (primitive, arguments.first()) {
            (Primitive::New, _) => return self.create(Known::Full(operand)),
            (Primitive::NewEmpty, _) | (_, None) => return self.create(Known::Empty),
            (_, Some(&variable)) => variable,
        };
        let event = self.event(variable, flavour, primitive, place);
        let known = self.known(&event, primitive);
        match (primitive, known) {
            (Primitive::Take | Primitive::Read, Some(Known::Empty))
            | (Primitive::Put, Some(Known::Full(_))) => return self.retry(),
            _ => {}
        }
        let content = if let Some(Known::Full(content)) = known { Some(content) } else { None };
        match primitive {
            _ if flavour == Flavour::Queue => {
                self.store(&event, None);
                if primitive != Primitive::Put {
                    return self.wait();
                }
                self.release(operand);
            }
            Primitive::Read | Primitive::ReadAlone => {
                if matches!(flavour, Flavour::MVar | Flavour::TMVar) {
                    self.hold(&event, Polarity::Take, Manner::Passing);
                    self.wait_if_signal(&event);
                }
                return content.unwrap_or_else(|| self.read(event));
            }
            Primitive::TryRead => return self.attempted(event, known),
            Primitive::Take => {
                self.take(&event, self.context.manner);
                self.wait_if_signal(&event);
                self.store(&event, Some(Known::Empty));
                return content.unwrap_or_else(|| self.read(event));
            }
            Primitive::TryTake => {
                self.take(&event, Manner::Trying);
                self.store(&event, Some(Known::Empty));
                return self.attempted(event, known);
            }
            Primitive::Put => {
                self.store(&event, Some(Known::Full(operand)));
                self.put(event, operand, self.context.manner);
            }
            Primitive::TryPut => {
                self.store(&event, None);
                self.put(event, operand, Manner::Trying);
            }
            Primitive::Write => {
                self.store(&event, Some(Known::Full(operand)));
                match self.open_hold(&event, Polarity::Take) {
                    Some(_) => self.put(event, operand, Manner::Trying),
                    None => self.write(event, operand),
                }
            }
            Primitive::AtomicModify => {
                let old = self.read(event.clone());
                let pair = self.terms.call(operand, &[old]);
                let [new, result] =
                    ["Tuple2#1", "Tuple2#2"].map(|label| self.project(pair, Slot::any(label)));
                self.write(event, new);
                return result;
            }
            Primitive::New | Primitive::NewEmpty => {}
        }
        self.terms.unknown()
    }

    fn create(&mut self, initial: Known) -> TermId {
        if let Known::Full(content) = initial {
            self.release(content);
        }
        let created = self.moment();
        let cell = Cell { created, initial, touched: None, escaped: None, doubted: None };
        self.terms.add(Term::Cell(self.trace.cells.alloc(cell)))
    }

    fn event(
        &mut self,
        given: TermId,
        flavour: Flavour,
        primitive: Primitive,
        place: Place,
    ) -> Event {
        let variable = self.canonical(given);
        if self.cell(variable).is_none() {
            // It may be any of the cells that it was computed from.
            self.release(given);
        }
        let moment = self.moment();
        let section = match flavour {
            Flavour::MVar | Flavour::IORef => Section(moment.time),
            _ if primitive == Primitive::ReadAlone => Section(moment.time),
            _ => self.context.transaction.unwrap_or(self.trace.threads[moment.thread].section),
        };
        Event { variable, flavour, place, moment, section, guards: self.path.guards }
    }

    /// The content, if this transaction alone has decided it.
    fn known(&mut self, event: &Event, primitive: Primitive) -> Option<Known> {
        let Section(start) = self.context.transaction?;
        if matches!(event.flavour, Flavour::MVar | Flavour::IORef | Flavour::Semaphore)
            || primitive == Primitive::Write
            || (event.flavour, primitive) == (Flavour::Queue, Primitive::Put)
        {
            return None;
        }
        let (content, write) = match self.path.store.iter().find(|it| it.variable == event.variable)
        {
            Some(stored) => (stored.content?, stored.write),
            None => {
                let cell = self.cell(event.variable)?;
                let mut forks = self.trace.threads.values().filter_map(|it| it.forked);
                let is_private = cell.touched.is_none()
                    && cell.escaped.is_none_or(|it| it > start)
                    && cell.created.thread == event.moment.thread
                    && !forks.any(|it| cell.created.time < it.time && it.time < start);
                (is_private.then_some(cell.initial)?, None)
            }
        };
        self.path.own_doing = Some(OwnDoing { variable: event.variable, look: event.place, write });
        Some(content)
    }

    fn store(&mut self, event: &Event, content: Option<Known>) {
        let variable = event.variable;
        if let Term::Cell(cell) = self.terms[variable] {
            self.trace.cells[cell].touched.get_or_insert(event.moment.time);
        }
        if self.context.transaction.is_none() {
            return;
        }
        let mut store = std::mem::take(&mut self.path.store);
        store.retain(|it| it.variable != variable);
        for other in store.iter_mut().filter(|it| it.content != content) {
            if event.flavour != Flavour::Queue && self.may_alias(other.variable, variable) {
                other.content = None;
            }
        }
        store.push(Stored { variable, content, write: Some(event.place) });
        self.path.store = store;
    }

    pub(crate) fn may_alias(&self, first: TermId, second: TermId) -> bool {
        if self.cell(first).is_some() || self.cell(second).is_some() {
            return false;
        }
        self.class(first).zip(self.class(second)).is_none_or(|(first, second)| first == second)
    }

    /// After code that may have written anything that it could reach.
    pub(super) fn forget_store(&mut self) {
        self.path.store.iter_mut().for_each(|it| it.content = None);
        let now = self.tick();
        for cell in self.trace.cells.values_mut().filter(|it| it.escaped.is_some()) {
            cell.touched.get_or_insert(now);
        }
    }

    fn read(&mut self, event: Event) -> TermId {
        let access = Access { event, written: None, shelter: self.shelter() };
        self.terms.add(Term::Content(self.trace.accesses.alloc(access)))
    }

    /// The `Maybe` that a `try…` operation gives.
    fn attempted(&mut self, event: Event, known: Option<Known>) -> TermId {
        match known {
            Some(Known::Empty) => self.builtin("Maybe", 0, &[]),
            Some(Known::Full(content)) => self.builtin("Maybe", 1, &[content]),
            None => self.read(event),
        }
    }

    fn write(&mut self, event: Event, value: TermId) {
        self.trace.accesses.alloc(Access { event, written: Some(value), shelter: self.shelter() });
        self.used(value);
        self.release(value);
    }

    fn wait_if_signal(&mut self, event: &Event) {
        let is_signal = match self.cell(event.variable) {
            Some(cell) => cell.initial == Known::Empty,
            None => event.place.mention == Mention::Direct,
        };
        if is_signal {
            self.wait();
        }
    }

    fn hold(&mut self, event: &Event, polarity: Polarity, manner: Manner) -> HoldId {
        let is_tentative =
            event.flavour == Flavour::Semaphore || self.context.manner == Manner::Trying;
        self.trace.holds.alloc(Hold {
            event: Some(event.clone()),
            polarity,
            manner: if is_tentative { Manner::Trying } else { manner },
            paired: false,
            within: self.path.held.clone(),
        })
    }

    /// The position among the held locks of the latest acquisition of this variable.
    fn open_hold(&self, event: &Event, polarity: Polarity) -> Option<usize> {
        self.path.held.iter().rposition(|&it| {
            let hold = &self.trace.holds[it];
            hold.polarity == polarity
                && hold.event.as_ref().is_some_and(|it| it.variable == event.variable)
        })
    }

    fn take(&mut self, event: &Event, mut manner: Manner) {
        if let Some(position) = self.open_hold(event, Polarity::Put) {
            let put = self.path.held.remove(position);
            // Before `withMVar` and its kin, a put only fills the variable.
            if event.place.mention == Mention::Direct && event.flavour != Flavour::Semaphore {
                self.trace.holds[put].paired = true;
                manner = Manner::Ambiguous;
            }
        }
        let hold = self.hold(event, Polarity::Take, manner);
        self.path.held.push(hold);
    }

    fn put(&mut self, mut event: Event, value: TermId, manner: Manner) {
        let Some(position) = self.open_hold(&event, Polarity::Take) else {
            let hold = self.hold(&event, Polarity::Put, manner);
            self.write(event, value);
            self.path.held.push(hold);
            return;
        };
        let take = &mut self.trace.holds[self.path.held[position]];
        take.paired = true;
        let may_acquire = take.manner == Manner::Ambiguous;
        event.section = take.event.as_ref().map_or(event.section, |it| it.section);
        if event.flavour != Flavour::Semaphore {
            self.write(event.clone(), value);
        }
        self.path.held.remove(position);
        if may_acquire {
            let hold = self.hold(&event, Polarity::Put, manner);
            self.path.held.push(hold);
        }
    }
}
