//! Calls of the project's IO functions: which are entered, and which are left to their own
//! exploration.
//!
//! A small function is followed into every callee that is passed code or variables. In a large one
//! that would mean the whole program, so there such callees are glossed over too: the closures
//! that they get may run at any time, and the new variables that they get are lost.

use std::rc::Rc;

use haskell::Program;
use haskell::ir::DefId;
use solver::Term;

use super::io::Done;
use super::{Context, Duty, Explorer, Root, Thread};
use crate::evaluate::{Call, Detail, Event, Mode, Shape, Status, Ty};
use crate::project::{duties, leaky_instances, recursive_group};

/// How deep callees are entered only to learn their results, or whether they return.
const DEEPEST_FOR_RESULT: u32 = 3;
const DEEPEST_FOR_EFFECT: u32 = 1;

/// What the arguments of a call hold that the callee's own exploration leaves out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cargo {
    Plain,
    /// Closures in IO, and variables that are not guarded so far.
    Separable,
    /// Guarded variables, or parts of a transaction.
    Entangled,
}

impl Explorer<'_> {
    pub(super) fn call_io(
        &mut self,
        call: &Rc<Call>,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        let payload = self.machine.types.last_argument(call.result);
        let mut context = context.clone();
        if call.code.local.is_none() && !self.machine.is_library(call.code.def) {
            context.via = context.via.or(Some(call.site));
            if self.passes_over(call, payload, &mut context, thread) {
                return Done::with(self.machine.input(payload, context.position));
            }
        }
        if call.is_recursive {
            return self.loop_io(call, payload, &context, thread);
        }
        let body = self.machine.unfold(call);
        self.run_evaluated(body, payload, &context, thread)
    }

    /// Deals with the call without entering it, or else sets the context for the callee.
    fn passes_over(
        &mut self,
        call: &Call,
        payload: Ty,
        context: &mut Context,
        thread: &mut Thread,
    ) -> bool {
        let (cargo, status) = self.cargo(call);
        match cargo {
            Cargo::Plain => {
                self.absorb(&status, context, thread);
                !self.enter_covered(call, payload, context)
            }
            Cargo::Separable if self.may_gloss_over(call, &context.duty) => {
                self.machine.has_glossed = true;
                let duty = Duty { is_returned: false, ..context.duty.clone() };
                self.absorb(&status, &Context { duty, ..context.clone() }, thread);
                true
            }
            Cargo::Separable | Cargo::Entangled => false,
        }
    }

    /// With the status of giving the arguments up.
    fn cargo(&mut self, call: &Call) -> (Cargo, Status) {
        if !matches!(self.machine.types.shape(call.result), Shape::Action(_))
            || self.depends_on_instances(call)
        {
            return (Cargo::Entangled, Status::CLEAN);
        }
        let (mut cargo, mut status) = (Cargo::Plain, Status::CLEAN);
        for (argument, &ty) in call.arguments.iter().zip(&call.parameters) {
            let whole = self.machine.reify(argument, ty);
            let result = self.machine.types.final_result(ty);
            if matches!(self.machine.types.shape(result), Shape::Transaction(_))
                && !whole.origin.is_harmless
            {
                cargo = Cargo::Entangled;
            }
            // The callee may lend it a guarded variable, trusting that the caller knows what it does.
            let (parameters, _) = self.machine.types.signature(ty);
            if !whole.origin.is_harmless
                && parameters.into_iter().any(|it| self.machine.types.contents(it).variables)
            {
                cargo = cargo.max(Cargo::Separable);
            }
            for &(id, _) in whole.status.events() {
                if let Event::Handed(index) = *self.machine.events.get(id) {
                    cargo = cargo.max(self.cargo_of_closure(self.machine.events.handed[index].ty));
                }
            }
            for &variable in &whole.origin.exposed {
                cargo = cargo.max(self.cargo_of_variable(variable));
            }
            if cargo == Cargo::Entangled || cargo > Cargo::Plain && !self.machine.is_weary() {
                return (cargo, Status::CLEAN);
            }
            status = self.machine.both(&status, &whole.status.perhaps());
            if !whole.origin.exposed.is_empty() {
                let name = call.code.def.name(self.machine.program.db);
                let destination = format!("`{name}`, in a function too large to follow it there");
                let escapes = self.machine.bare_escapes(&whole.origin, call.site, &destination);
                status = self.machine.both(&status, &escapes);
            }
        }
        (cargo, status)
    }

    /// The callee's own exploration knows nothing of the instances that this call chooses.
    fn depends_on_instances(&self, call: &Call) -> bool {
        let Program { db, project } = self.machine.program;
        duties(db, project, call.code.def).depends_on_instances
            && (!self.machine.is_weary() || self.has_exposing_instance())
    }

    pub(super) fn has_exposing_instance(&self) -> bool {
        let Program { db, project } = self.machine.program;
        leaky_instances(db, project).iter().any(|&it| self.is_exposing(it))
    }

    fn cargo_of_closure(&mut self, ty: Ty) -> Cargo {
        let result = self.machine.types.final_result(ty);
        match self.machine.types.shape(result) {
            Shape::Transaction(_) | Shape::Variable(_) => Cargo::Entangled,
            _ => Cargo::Separable,
        }
    }

    fn cargo_of_variable(&mut self, variable: Term) -> Cargo {
        if self.may_be_guarded(variable) { Cargo::Entangled } else { Cargo::Separable }
    }

    fn may_gloss_over(&mut self, call: &Call, duty: &Duty) -> bool {
        self.machine.is_weary()
            && !duty.minds_crashes
            && !self.owes_within(call, duty)
            && !self.may_expose(call)
    }

    fn owes_within(&self, call: &Call, duty: &Duty) -> bool {
        let program = self.machine.program;
        let callee = duties(program.db, program.project, call.code.def);
        duty.owes_preconditions && callee.reaches_precondition && !callee.has_contract
    }

    /// Finding out costs an exploration of the callee, which a small function does not need.
    fn may_expose(&self, call: &Call) -> bool {
        let (program, def) = (self.machine.program, call.code.def);
        duties(program.db, program.project, def).keeps_invariants
            && (!self.machine.is_weary() || self.is_exposing(def))
    }

    /// A function exposes nothing by calling itself, and looks into the rest of its recursive group.
    fn is_exposing(&self, def: DefId) -> bool {
        let Program { db, project } = self.machine.program;
        match self.root {
            Root::Interface(own) if own == def => false,
            Root::Interface(own) if recursive_group(db, project, own).contains(&def) => true,
            _ => (self.exposes)(def),
        }
    }

    /// Whether there is still a reason to look into the callee. If so, sets the context for it.
    fn enter_covered(&mut self, call: &Call, payload: Ty, context: &mut Context) -> bool {
        let owes_preconditions = self.owes_within(call, &context.duty);
        context.duty = Duty { is_covered: true, owes_preconditions, ..context.duty.clone() };
        if owes_preconditions
            || context.duty.minds_crashes
            || !self.machine.types.contents(payload).is_inert() && self.may_expose(call)
        {
            return true;
        }
        let is_unit = self.machine.types.data_id(payload) == Some(self.machine.known.unit);
        context.optional_depth += 1;
        if matches!(self.machine.mode, Mode::Prove(Detail::Coarse)) || self.machine.is_weary() {
            self.machine.skipped_detail = true;
            return false;
        }
        !call.is_recursive
            && context.optional_depth
                <= if is_unit { DEEPEST_FOR_EFFECT } else { DEEPEST_FOR_RESULT }
    }

    /// After an exploration of an interface: whether callers get something that only they can check.
    pub(crate) fn exposes_anything(&mut self) -> bool {
        let escaped = self.found.escapes.iter().filter_map(|it| it.what.variable());
        let strays = self.found.strays.iter().map(|&it| &self.found.scenes[it]);
        let touched = strays.clone().flat_map(|it| &it.accesses).map(|it| it.variable);
        let variables: Vec<_> = escaped.chain(touched).chain(self.found.returned.clone()).collect();
        self.machine.is_exhausted()
            || strays.clone().any(|it| it.is_blind)
            || self.found.leaves_to_callers
            || variables.into_iter().any(|it| self.may_be_guarded(it))
    }
}
