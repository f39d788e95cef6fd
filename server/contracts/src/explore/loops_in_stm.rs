//! Recursive actions within a transaction.

use std::rc::Rc;

use solver::Term;

use super::heap::{Extent, Region};
use super::loop_functions::LoopFunctions;
use super::loops::{Behaviour, Frame};
use super::stm::{Place, Ran};
use super::transaction::Role;
use super::{Explorer, Heap};
use crate::evaluate::{Call, Detail, Mode, Ty};

impl Explorer<'_> {
    pub(super) fn loop_stm(&mut self, call: &Rc<Call>, place: &Place) -> Ran {
        let payload = self.machine.types.last_argument(call.result);
        if !self.machine.is_proving() {
            let body = self.machine.unfold_within_bounds(call);
            return self.run_forced(body, place);
        }
        let continued = self.continued(call, true);
        if let Some(index) = self.frames.iter().position(|it| it.defines.is_some()) {
            return match self.frames[index].defines.clone().filter(|_| continued == Some(index)) {
                Some(functions) => self.recur_in_definition(&functions, call, place),
                None => {
                    self.frames[index].defines = None;
                    self.loop_stm(call, place)
                }
            };
        }
        if let Some(index) = continued {
            return self.next_turn(index, call, payload, place);
        }
        let (ran, behaviour) = self.until_stable(call, true, |it, behaviour| {
            (it.stm_turn(call, behaviour, payload, place), behaviour.clone())
        });
        self.has_loop_for_induction |= behaviour.recurs && behaviour.fixed_variables().is_some();
        let is_function = behaviour.recurs && self.is_for_induction(&behaviour);
        is_function.then(|| self.run_as_functions(call, &behaviour, place)).flatten().unwrap_or(ran)
    }

    /// Such a loop need not keep the invariants between its turns, and may not assume them.
    fn is_for_induction(&self, behaviour: &Behaviour) -> bool {
        matches!(self.machine.mode, Mode::Prove(Detail::Inductive))
            && behaviour.fixed_variables().is_some()
    }

    fn between_turns(&mut self, behaviour: &Behaviour, place: &Place) -> Heap {
        match self.is_for_induction(behaviour) {
            true => self.forget(behaviour.writes.clone(), place),
            false => self.overwrite(behaviour.writes.clone(), place),
        }
    }

    /// A loop that ends as its next turn does ends as its last turn does, and the turn that stands
    /// for all covers that one.
    fn next_turn(&mut self, index: usize, call: &Call, payload: Ty, place: &Place) -> Ran {
        let status = self.reenter(index, call);
        self.record(&status, place);
        let behaviour = self.frames[index].assumed.clone();
        let heap = self.between_turns(&behaviour, place);
        let is_last = place.is_last && index + 1 == self.frames.len();
        self.frames[index].seen.resumes |= !is_last;
        if is_last { place.stuck() } else { self.ending_as(&behaviour, payload, heap, place) }
    }

    pub(super) fn ending_as(
        &mut self,
        behaviour: &Behaviour,
        payload: Ty,
        heap: Heap,
        place: &Place,
    ) -> Ran {
        let ran = self.any_ending(payload, heap, place);
        let [retries, throws] = [(behaviour.retries, ran.retries), (behaviour.throws, ran.throws)]
            .map(|(may, it)| if may { it } else { Term::FALSE });
        Ran { retries, throws, ..ran }
    }

    pub(super) fn push_defining_frame(
        &mut self,
        call: Rc<Call>,
        behaviour: &Behaviour,
        functions: Rc<LoopFunctions>,
    ) {
        let (assumed, seen, defines) = (behaviour.clone(), behaviour.clone(), Some(functions));
        self.frames.push(Frame { call, is_stm: true, assumed, seen, defines });
    }

    /// Gives whether the turn met no other loop.
    pub(super) fn pop_defining_frame(&mut self) -> bool {
        self.frames.pop().is_some_and(|it| it.defines.is_some())
    }

    fn stm_turn(&mut self, call: &Call, behaviour: &Behaviour, payload: Ty, place: &Place) -> Ran {
        let heap = self.between_turns(behaviour, place);
        let (general, status) = self.at_any_turn(call, behaviour, place.position);
        self.frame().call = general.clone();
        let scene = self.scene();
        let (accesses, overwritten, checkpoints) =
            (scene.accesses.len(), scene.overwritten.len(), scene.checkpoints.len());
        let is_guarded = !heap.is(&place.heap)
            && self.scene().checkpoints.last().is_some_and(|it| it.heap.is(&heap));
        let first_allocation = self.allocations.len();
        let ran = self.in_new_scope(|it| {
            it.provided(&status, &Place { heap, is_last: true, ..place.clone() }, |it, place| {
                let body = it.machine.unfold(&general);
                it.run_forced(body, place)
            })
        });
        if behaviour.resumes {
            let end = Place {
                heap: ran.heap.clone(),
                path: self.terms().and(place.path, ran.normal),
                ..place.clone()
            };
            let status = self.forgetting(&ran.result, payload, call);
            self.record(&status, &end);
            let thrown = self.publication(&ran.exception, Ty::UNKNOWN, call.site);
            self.record(&self.machine.keeping(&thrown, |it| !it.is_fault()), place);
            if !behaviour.writes.is_empty() {
                self.settle(&end.heap, end.path, &behaviour.writes);
            }
            if is_guarded || self.scene().checkpoints.len() > checkpoints {
                self.checkpoint(Role::Keeps, &end.heap, end.path);
            }
        }
        let scene = self.scene();
        let mut writes = scene.overwritten[overwritten..].to_vec();
        let direct = scene.accesses[accesses..].iter().filter(|it| it.written_at.is_some());
        writes.extend(direct.map(|it| Region { ty: it.ty, extent: Extent::One(it.variable) }));
        let is_new = |region: &Region| {
            self.allocations[first_allocation..]
                .iter()
                .any(|it| region.extent == Extent::One(it.variable))
        };
        writes.retain(|region| !is_new(region));
        writes.into_iter().for_each(|region| self.note_write(region, behaviour));
        self.scene().overwritten.extend(&behaviour.writes);
        let seen = &mut self.frame().seen;
        seen.retries |= ran.retries != Term::FALSE;
        seen.throws |= ran.throws != Term::FALSE;
        ran
    }

    /// A variable that is the same at the first turn and at an arbitrary one is the same at all.
    /// Any other stands for its whole kind.
    fn note_write(&mut self, mut region: Region, behaviour: &Behaviour) {
        if let (Extent::One(variable), true) =
            (region.extent, behaviour.recurs && !behaviour.writes.contains(&region))
        {
            let kind = self.machine.identity(variable).kind;
            region.extent = if self.machine.theory.terms.as_number(kind).is_some() {
                Extent::OfKind(kind)
            } else {
                Extent::All
            };
        }
        let writes = &mut self.frame().seen.writes;
        if !writes.contains(&region) {
            writes.push(region);
        }
    }
}
