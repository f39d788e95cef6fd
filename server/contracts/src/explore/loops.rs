//! Recursive actions. A proof runs one turn that stands for every turn: the arguments that change
//! are arbitrary in it, and so is whatever the loop writes, but for the invariants.

use std::rc::Rc;

use num_traits::Signed;
use solver::Term;

use super::heap::Region;
use super::io::Done;
use super::loop_functions::LoopFunctions;
use super::{Context, Explorer, Thread};
use crate::evaluate::{Call, Event, Key, Limit, Mode, Shape, Status, Thunk, Ty};

const NESTING: Limit = Limit { most: 24, of: "nested loops" };

/// A loop whose turn is being run.
#[derive(Clone)]
pub(super) struct Frame {
    pub(super) call: Rc<Call>,
    pub(super) is_stm: bool,
    /// What the turn takes for granted, and what it has been seen to do.
    pub(super) assumed: Behaviour,
    pub(super) seen: Behaviour,
    /// The functions that this turn defines. It gives them up when it meets another loop.
    pub(super) defines: Option<Rc<LoopFunctions>>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Behaviour {
    arguments: Vec<Variation>,
    pub(super) writes: Vec<Region>,
    pub(super) retries: bool,
    pub(super) throws: bool,
    pub(super) recurs: bool,
    /// A turn in STM goes on after a later one has ended.
    pub(super) resumes: bool,
}

impl Behaviour {
    pub(super) fn changing_arguments(&self) -> Vec<usize> {
        (0..self.arguments.len()).filter(|&it| self.arguments[it] != Variation::None).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Variation {
    None,
    Rises,
    Falls,
    /// A list that loses elements from its front.
    Shortens,
    Any,
}

impl Variation {
    fn join(self, other: Variation) -> Variation {
        match (self, other) {
            (Variation::None, it) | (it, Variation::None) => it,
            _ if self == other => self,
            _ => Variation::Any,
        }
    }
}

impl Explorer<'_> {
    pub(super) fn is_in_stm_loop(&self) -> bool {
        self.machine.is_proving() && self.frames.last().is_some_and(|frame| frame.is_stm)
    }

    /// The loop that this call continues. Of two nested ones, that with more arguments in common.
    pub(super) fn continued(&self, call: &Call, is_stm: bool) -> Option<usize> {
        let common = |frame: &Frame| {
            frame.call.arguments.iter().zip(&call.arguments).filter(|(a, b)| a.is(b)).count()
        };
        let frames = self
            .frames
            .iter()
            .enumerate()
            .filter(|(_, it)| it.is_stm == is_stm && it.call.code.is(&call.code));
        frames.filter(|_| call.is_reentry).max_by_key(|(_, it)| common(it)).map(|(index, _)| index)
    }

    /// Notes how the arguments have changed. Those that have are taken for arbitrary ones next.
    pub(super) fn reenter(&mut self, index: usize, call: &Call) -> Status {
        let mut status = Status::CLEAN;
        let current = self.frames[index].call.clone();
        for (position, &ty) in call.parameters.iter().enumerate() {
            let variation =
                self.variation(&current.arguments[position], &call.arguments[position], ty);
            let seen = &mut self.frames[index].seen.arguments[position];
            *seen = seen.join(variation);
            if variation != Variation::None {
                let forgetting = self.forgetting(&call.arguments[position], ty, call);
                status = self.machine.both(&status, &forgetting);
            }
        }
        self.frames[index].seen.recurs = true;
        status
    }

    fn variation(&mut self, old: &Thunk, new: &Thunk, ty: Ty) -> Variation {
        if old.is(new) {
            return Variation::None;
        }
        if self.machine.types.contents(ty).code {
            return Variation::Any;
        }
        let (old, new) = (self.machine.reify(old, ty).term, self.machine.reify(new, ty));
        let is_list = self.machine.types.data_id(ty) == Some(self.machine.known.list);
        match self.machine.types.shape(ty) {
            _ if old == new.term
                && new.status.events().is_empty()
                && new.status.loops() == Term::FALSE =>
            {
                Variation::None
            }
            Shape::Whole(_) => {
                let step = self.terms().subtract(new.term, old);
                match self.machine.theory.terms.as_number(step).map(Signed::is_negative) {
                    Some(true) => Variation::Falls,
                    Some(false) => Variation::Rises,
                    None => Variation::Any,
                }
            }
            Shape::Data(_) if is_list && self.machine.is_tail_of(new.term, old) => {
                Variation::Shortens
            }
            _ => Variation::Any,
        }
    }

    /// A value is about to be replaced by an arbitrary one, which neither crashes nor diverges.
    pub(super) fn forgetting(&mut self, value: &Thunk, ty: Ty, call: &Call) -> Status {
        let status = self.publication(value, ty, call.site);
        let event = Event::Unsupported {
            site: call.site,
            reason: "a loop passes on a value that may not terminate".into(),
        };
        let endless = self.machine.happening(event, status.loops());
        self.machine.both(&status, &endless)
    }

    /// The call at any turn, and the status of getting from the first turn to that one.
    pub(super) fn at_any_turn(
        &mut self,
        call: &Call,
        behaviour: &Behaviour,
        key: Key,
    ) -> (Rc<Call>, Status) {
        let (mut general, mut status) = (call.clone(), Status::CLEAN);
        for (position, (&variation, &ty)) in
            behaviour.arguments.iter().zip(&call.parameters).enumerate()
        {
            if variation == Variation::None {
                continue;
            }
            let (first, any) = (&call.arguments[position], self.machine.input(ty, key));
            let (start, now) =
                (self.machine.reify(first, ty).term, self.machine.reify(&any, ty).term);
            let bound = match variation {
                Variation::Rises => self.terms().at_most(start, now),
                Variation::Falls => self.terms().at_most(now, start),
                Variation::Shortens => self.machine.theory.suffix(now, start),
                Variation::None | Variation::Any => Term::TRUE,
            };
            let forgetting = self.forgetting(first, ty, call);
            status = self.machine.both(&status, &forgetting);
            status = self.machine.both(&status, &Status::passing(bound));
            general.arguments[position] = any;
        }
        (Rc::new(general), status)
    }

    /// Runs a turn, with less taken for granted each time, until the turn bears it out.
    pub(super) fn until_stable<T>(
        &mut self,
        call: &Rc<Call>,
        is_stm: bool,
        mut turn: impl FnMut(&mut Self, &Behaviour) -> T,
    ) -> T {
        let arguments = vec![Variation::None; call.arguments.len()];
        let mut assumed = Behaviour {
            arguments,
            writes: Vec::new(),
            retries: false,
            throws: false,
            recurs: false,
            resumes: false,
        };
        if self.frames.len() >= NESTING.most {
            self.machine.exhaust(NESTING);
        }
        let (found, scene, frames) = (self.found.clone(), self.scene.clone(), self.frames.clone());
        loop {
            self.frames.push(Frame {
                call: call.clone(),
                is_stm,
                assumed: assumed.clone(),
                seen: assumed.clone(),
                defines: None,
            });
            let result = turn(self, &assumed);
            let seen = self.frames.pop().map_or(assumed.clone(), |frame| frame.seen);
            if seen == assumed || !seen.recurs || self.machine.is_exhausted() {
                self.summarised_loop |= seen.recurs;
                return result;
            }
            assumed = seen;
            (self.found, self.scene, self.frames) = (found.clone(), scene.clone(), frames.clone());
        }
    }

    pub(super) fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a turn is run within its frame")
    }

    pub(super) fn loop_io(
        &mut self,
        call: &Rc<Call>,
        payload: Ty,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        if let Mode::Search { depth } | Mode::Replay { depth, .. } = self.machine.mode {
            return self.few_turns(call, depth, payload, context, thread);
        }
        if let Some(index) = self.continued(call, false) {
            let status = self.reenter(index, call);
            self.absorb(&status, context, thread);
            let now = self.tick();
            thread.freeze(now);
            self.machine.clock += u32::from(!self.allocations.is_empty());
            return Done::with(self.machine.input(payload, context.position));
        }
        let before = thread.clone();
        self.until_stable(call, false, |it, behaviour| {
            *thread = before.clone();
            let (general, status) = it.at_any_turn(call, behaviour, context.position);
            it.frame().call = general.clone();
            let context = it.absorb(&status, context, thread);
            let (done, history) = it.beside(thread, |it, turn| {
                let body = it.machine.unfold(&general);
                let done = it.run_evaluated(body, payload, &context, turn);
                if behaviour.recurs {
                    let context = Context {
                        path: it.terms().and(context.path, done.normal),
                        ..context.clone()
                    };
                    it.publish(&done.result, payload, call.site, &context, turn);
                }
                (done, turn.history.clone())
            });
            thread.history = history;
            Done { normal: it.terms().and(status.passes(), done.normal), ..done }
        })
    }

    /// Later transactions start from any state, so a search may pass over a loop's later turns.
    fn few_turns(
        &mut self,
        call: &Rc<Call>,
        depth: u32,
        payload: Ty,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        if call.is_reentry && self.machine.turns(call) > depth as usize + 1 {
            self.machine.was_cut_off = true;
            thread.lose_all();
            let is_unit = self.machine.types.data_id(payload) == Some(self.machine.known.unit);
            return if is_unit { Done::with(self.machine.unit()) } else { Done::never() };
        }
        let body = self.machine.unfold(call);
        self.run_evaluated(body, payload, context, thread)
    }
}
