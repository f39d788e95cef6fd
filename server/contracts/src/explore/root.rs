//! Where an exploration starts: a function on arbitrary arguments, a lemma, or the initial state.

use base::ObligationKind;
use haskell::ir::{self, Contract, DefId, Definition, Expr, Name, Reference, Site, TypeHead};
use solver::Term;

use super::actions::Applied;
use super::invariants::Subject;
use super::{Context, Duty, Explorer, Heap, Target, Thread};
use crate::evaluate::{Culprit, Direction, Key, Origin, Shape, Signature, Thunk, Ty};
use crate::project::{duties, library_contracts};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Root {
    Function(DefId),
    /// A function with no precondition and nothing to prove, to see what its callers get.
    Interface(DefId),
    Lemma(DefId),
    /// The invariants over top-level variables that this annotation or function states.
    Initial(DefId),
}

impl Root {
    pub(crate) fn def(self) -> DefId {
        match self {
            Root::Function(def) | Root::Interface(def) | Root::Lemma(def) | Root::Initial(def) => {
                def
            }
        }
    }
}

/// A function applied to arbitrary arguments that meet its preconditions.
pub(super) struct Entry {
    pub(super) arguments: Vec<Thunk>,
    pub(super) result: Thunk,
    pub(super) result_type: Ty,
    /// The state that the preconditions speak of.
    pub(super) heap: Heap,
    pub(super) context: Context,
    pub(super) thread: Thread,
}

impl Explorer<'_> {
    pub(super) fn run_root(&mut self) {
        match self.root {
            Root::Function(def) => self.function(def),
            Root::Interface(def) => self.interface(def),
            Root::Lemma(def) => self.exactly(|it| it.lemma(def)),
            Root::Initial(def) => {
                let globals = self.machine.annotations.globals.iter().enumerate();
                globals
                    .filter(|(_, it)| it.owner == def)
                    .for_each(|(index, _)| self.exactly(|it| it.initial_state(index)));
            }
        }
    }

    pub(super) fn beginning(&mut self, position: Key, duty: Duty) -> (Context, Thread) {
        (Context::new(position, duty), Thread::new(Heap::arbitrary(&self.machine, position)))
    }

    /// A counterexample may choose the type that a variable stands for.
    pub(super) fn chosen_type(&mut self, ty: &ir::Type) -> Ty {
        let rigid = self.machine.types.rigid(ty);
        if self.machine.is_proving() { rigid } else { self.machine.types.at_integers(rigid) }
    }

    fn function(&mut self, def: DefId) {
        let (db, project) = (self.machine.program.db, self.machine.program.project);
        let ty = self.chosen_type(self.machine.program.signature(def));
        let annotations = match self.machine.is_library(def) {
            true => &library_contracts(db, project, def)[..],
            false => self.machine.annotations.contracts_of(def),
        };
        let signatures: Vec<_> =
            annotations.iter().filter_map(|&it| self.machine.contract_signature(it, ty)).collect();
        let own = duties(db, project, def);
        let result = self.machine.types.final_result(ty);
        let is_stm = matches!(self.machine.types.shape(result), Shape::Transaction(_));
        let mut is_explored = false;
        for (run, signature) in signatures.iter().enumerate().filter(|(_, it)| !it.is_assumed) {
            let target = Target {
                kind: Some(ObligationKind::Contract),
                site: Site::Definition(signature.annotation),
                name: def.name(db).clone(),
            };
            self.visit(&target);
            let minds_crashes =
                self.machine.body(&signature.env).contracts[signature.result.0] != Contract::Any;
            let duty = Duty {
                contract: Some(target.clone()),
                minds_crashes,
                owes_preconditions: true,
                is_covered: is_explored,
                ..Duty::default()
            };
            self.exactly(|it| {
                let entry = it.enter(ty, Some(signature), &signatures, Key::ROOT.with(run), duty);
                it.against_contract(entry, signature, &target);
            });
            is_explored = !is_stm;
        }
        let is_checked = signatures.iter().any(|it| !it.is_assumed);
        let owes_preconditions = own.owes_preconditions() && !is_checked;
        if !is_explored && (own.keeps_invariants || owes_preconditions) {
            let entry = self.enter(
                ty,
                signatures.first(),
                &signatures,
                Key::ROOT,
                Duty { owes_preconditions, ..Duty::default() },
            );
            self.run_entry(entry);
        }
        self.export_returned_variables();
    }

    fn interface(&mut self, def: DefId) {
        let ty = self.chosen_type(self.machine.program.signature(def));
        let duty = Duty { is_covered: true, ..Duty::default() };
        let entry = self.enter(ty, None, &[], Key::ROOT, duty);
        self.run_entry(entry);
    }

    fn enter(
        &mut self,
        ty: Ty,
        leading: Option<&Signature>,
        all: &[Signature],
        position: Key,
        duty: Duty,
    ) -> Entry {
        let (def, is_contract) = (self.root.def(), duty.contract.is_some());
        let (mut context, mut thread) = self.beginning(position, duty);
        let is_about_function = leading.is_some_and(|it| {
            matches!(
                self.machine.body(&it.env).contracts[it.result.0],
                Contract::Refined { .. } | Contract::Named { .. }
            )
        });
        let (types, result_type) = match leading.filter(|_| is_about_function && is_contract) {
            Some(signature) => self.machine.types.split_exactly(ty, signature.arguments.len()),
            None => self.machine.types.signature(ty),
        };
        // The contract of an action is used at calls that pass any variable at all.
        let is_action =
            is_contract && matches!(self.machine.types.shape(result_type), Shape::Transaction(_));
        if is_action {
            self.offer_aliases(leading);
        }
        let mut arguments = Vec::new();
        for (index, &parameter) in types.iter().enumerate() {
            let key = position.with(("argument", index));
            self.machine
                .inputs
                .preferences
                .insert(key, types[..index].iter().filter(|&&it| it == parameter).count() as u32);
            let exposed = if is_action && self.machine.types.contents(parameter).variables {
                vec![Origin::ANY_VARIABLE]
            } else {
                Vec::new()
            };
            let origin = Origin {
                age: self.machine.clock,
                exposed,
                is_harmless: self.is_harmless(parameter),
                is_built: false,
            };
            let argument = match leading.and_then(|it| Some((it, it.arguments.get(index)?.0))) {
                Some((signature, contract)) => {
                    self.machine.satisfying(contract, parameter, &signature.env, key, origin)
                }
                None => self.machine.input_from(parameter, key, origin),
            };
            if !self.machine.is_proving() {
                // Brings out every record in it, so that each is given a valid state.
                self.machine.blaming(Culprit::Input, |it| it.reify(&argument, parameter));
            }
            thread.named.push((
                self.argument_name(index, parameter, leading, &thread),
                argument.clone(),
                parameter,
            ));
            arguments.push(argument);
        }
        let (heap, site) =
            (Heap::arbitrary(&self.machine, position.with("before")), Site::Definition(def));
        for signature in all.iter().filter(|it| it.arguments.len() <= arguments.len()) {
            let (given, _) = self.judge_before(
                &Applied { signature, arguments: &arguments, site },
                (&heap, None),
                Direction::Assume,
            );
            self.absorb(&self.machine.informative(&given.status), &context, &mut thread);
            context.path = self.terms().and(context.path, given.assumed);
        }
        let function = self.machine.body_of(def, ty);
        let result = self.machine.call_later(&function, &arguments, site);
        Entry { arguments, result, result_type, heap, context, thread }
    }

    /// Callers are checked with the code that they pass. A library's callers are not there to be
    /// checked, and may pass its own actions.
    fn is_harmless(&mut self, parameter: Ty) -> bool {
        let result = self.machine.types.final_result(parameter);
        let is_stm = matches!(self.machine.types.shape(result), Shape::Transaction(_));
        self.machine.types.is_code(parameter) && !(is_stm && self.as_exported_action().is_some())
    }

    fn offer_aliases(&mut self, signature: Option<&Signature>) {
        let program = self.machine.program;
        let users = signature.map(|it| it.annotation).into_iter().chain([self.root.def()]);
        for reference in users.flat_map(|it| program.references(it)) {
            if let &Reference::Global(def) = reference
                && !self.machine.is_library(def)
            {
                let ty = self.machine.types.rigid(program.signature(def));
                let value = self.machine.reference_to(def, ty);
                let alias = self
                    .as_variable(&value, ty)
                    .filter(|it| !self.machine.inputs.aliases.contains(it));
                self.machine.inputs.aliases.extend(alias);
            }
        }
    }

    /// What the definition calls it; or else the contract; or else its type.
    fn argument_name(
        &self,
        index: usize,
        ty: Ty,
        signature: Option<&Signature>,
        thread: &Thread,
    ) -> Name {
        let body = self.machine.program.body(self.root.def());
        let in_definition = match body.root {
            ir::Root::Expr(root) if let Expr::Lambda { parameters, .. } = &body.exprs[root] => {
                parameters.get(index).and_then(|&it| body.bindings[it].name.clone())
            }
            _ => None,
        };
        let in_contract = signature.and_then(|signature| {
            let body = self.machine.body(&signature.env);
            let binding = match body.contracts[signature.arguments.get(index)?.0] {
                Contract::Named { binding, .. } => binding,
                Contract::Refined { pattern, .. }
                    if let ir::Pattern::Bind { binding, .. } = body.patterns[pattern] =>
                {
                    binding
                }
                _ => return None,
            };
            body.bindings[binding].name.clone()
        });
        let of_type = match self.machine.types.head(ty) {
            TypeHead::Data(id) if self.machine.types.library_name(ty).is_none() => {
                Some(id.name(self.machine.program.db).to_lowercase().into())
            }
            _ => None,
        };
        let is_free = |name: &Name| thread.named.iter().all(|(taken, ..)| taken != name);
        [in_definition, in_contract, of_type]
            .into_iter()
            .flatten()
            .find(is_free)
            .unwrap_or_else(|| format!("argument{}", index + 1).into())
    }

    pub(super) fn run_entry(
        &mut self,
        Entry { result, result_type, context, mut thread, .. }: Entry,
    ) {
        let site = Site::Definition(self.root.def());
        let (done, payload) = match self.machine.types.shape(result_type) {
            Shape::Transaction(payload) => {
                let target = self.as_exported_action().filter(|_| context.duty.contract.is_none());
                self.found.strays.push(self.found.scenes.len());
                (self.transaction(&result, target, &context, &mut thread), payload)
            }
            Shape::Action(payload) => {
                (self.run_io(&result, payload, &context, &mut thread), payload)
            }
            _ => (super::io::Done::with(result), result_type),
        };
        let duty = Duty { is_returned: true, ..context.duty.clone() };
        let context =
            Context { path: self.terms().and(context.path, done.normal), duty, ..context.step(2) };
        self.release(&done.result, payload, site, &context, &mut thread);
    }

    fn initial_state(&mut self, index: usize) {
        let (program, invariant) = (self.machine.program, &self.machine.annotations.globals[index]);
        if invariant
            .variables
            .iter()
            .any(|&it| *program.definition(it) == Definition::ImplicitVariable)
        {
            return;
        }
        let site = invariant.site();
        let target =
            Target { kind: Some(ObligationKind::InitialState), site, name: self.claim_at(site) };
        let (context, mut thread) = self.beginning(Key::ROOT.with(index), Duty::default());
        let mut heap = thread.heap.clone();
        let mut initialised = Vec::new();
        for (position, &def) in invariant.variables.iter().enumerate() {
            let ty = self.machine.types.rigid(program.signature(def));
            let (name, body) = (self.machine.reference_to(def, ty), self.machine.body_of(def, ty));
            let body = self.machine.force(&body);
            let Some(action) =
                self.machine.hidden_action(&body).filter(|_| self.machine.is_performed(&body))
            else {
                continue;
            };
            let made = self.run_io(&action, ty, &context.step(position as u8), &mut thread).result;
            if let (Some((variable, content)), Some((own, _))) =
                (self.as_variable(&name, ty), self.as_variable(&made, ty))
                && thread.private_variables().iter().any(|&(it, _)| it == own)
            {
                heap = heap.write(
                    variable,
                    content,
                    thread.heap.read(&mut self.machine, own, content),
                );
                initialised.push(variable);
            }
        }
        let subject = Subject::Global(index);
        if self.variables_in(&subject).iter().any(|(it, _)| !initialised.contains(it)) {
            let reason = "a variable that it names is not defined as `unsafePerformIO (newTVarIO …)`, so its initial value and its other names are not known";
            return self.obstacle(&target, reason, Term::TRUE, &context, &thread);
        }
        self.check_initial(&subject, &heap, &target, &context, &mut thread);
    }
}
