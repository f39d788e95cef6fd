//! The types within annotations, where a mismatch is the user's error.

use salsa::Database;

use super::bindings::Generality;
use super::constraints::Class;
use super::deferred::Deferred;
use super::table::{Node, Ty};
use super::{Context, Frame, Globals, groups};
use crate::ir::*;
use crate::library::{BASE, STM};
use crate::lower::Fault;
use crate::types::Scheme;
use crate::{Program, Project};

/// The type that an `ASSUME` implies for a function with no source.
#[salsa::tracked(returns(as_ref))]
fn assumed(db: &dyn Database, project: Project, assumption: DefId) -> Option<(External, Scheme)> {
    let program = Program { db, project };
    let code = program.code(assumption);
    let Root::Annotation(annotation @ Annotation::Assume { subject, .. }) = &code.body.root else {
        return None;
    };
    let Expr::External(external) = &code.body.exprs[*subject] else { return None };
    let mut context = Context::new(program, assumption.file(db));
    let mut frame = Frame::new(code);
    context.globals = Globals::DeclaredOnly;
    context.table.level += 1;
    context.annotation(&mut frame, annotation);
    context.table.level -= 1;
    context.faults.take().filter(Vec::is_empty)?;
    let ty = *frame.exprs.get(*subject)?;
    context.table.make_opaque(ty);
    let scheme = context.generalise(&[ty], 0, Generality::Full).pop()?;
    Some((external.clone(), context.export_scheme(&scheme)))
}

impl<'db> Context<'db> {
    pub(super) fn assumed_scheme(&self, external: &External) -> Option<&'db Scheme> {
        let Program { db, project } = self.program;
        let assumptions = groups::visible_assumptions(db, project, self.file).iter();
        let named = assumptions.filter(|it| *it.name(db) == external.name);
        let mut schemes = named.filter_map(|&it| assumed(db, project, it));
        let (_, scheme) =
            schemes.find(|(it, _)| it.modules.iter().any(|it| external.modules.contains(it)))?;
        Some(scheme)
    }

    pub(super) fn annotation(&mut self, frame: &mut Frame<'_>, annotation: &Annotation) {
        self.faults = Some(Vec::new());
        let first_wanted = self.wanted.len();
        match annotation {
            Annotation::Invariant(observation) => self.observation(frame, observation),
            Annotation::RecordInvariant { constructor, fields, claim } => {
                let declared =
                    self.program.constructor(*constructor).map_or(&[][..], |it| &it.fields);
                for &(index, binding) in fields {
                    let Some(field) = declared.get(index as usize) else { continue };
                    let variable = self.table.import(&field.ty, &[], &[]);
                    let content = self.content(None, variable);
                    self.bind(frame, binding, content);
                }
                self.claim(frame, claim);
            }
            Annotation::Contract { subject, contract }
            | Annotation::Assume { subject, contract } => {
                let (ty, undecided) = self.subject(frame, *subject);
                frame.exprs.insert(*subject, ty);
                self.contract(frame, *contract, ty, Some(*subject));
                for (variable, ty) in undecided {
                    if let Node::Meta(meta) = self.table.resolve(ty).1 {
                        self.table.make_rigid(meta, variable);
                    }
                }
            }
            Annotation::Lemma { variables, claim } => {
                for &variable in variables {
                    let ty = self.table.fresh();
                    self.bind(frame, variable, ty);
                }
                self.claim(frame, claim);
            }
            Annotation::Named(contract) => {
                let ty = self.table.fresh();
                self.contract(frame, *contract, ty, None);
            }
            Annotation::Malformed => {}
        }
        self.solve(first_wanted);
        self.check_numbers(first_wanted);
    }

    /// At the type of its own signature, whose variables are rigid. But one that was inferred only
    /// because unseen code decides it is left to the contract: those are returned too.
    fn subject(&mut self, frame: &mut Frame<'_>, subject: ExprId) -> (Ty, Vec<(TypeVariable, Ty)>) {
        let ty = match frame.code.body.exprs[subject] {
            Expr::Global(def) if let Some(scheme) = self.in_progress.get(&def) => scheme.ty,
            Expr::Global(def) if self.program.scheme(def).ty.head != TypeHead::Unknown => {
                let scheme = self.program.scheme(def);
                self.grant(&scheme.context);
                let is_unseen = |it: &&TypeVariable| {
                    let constraint = Type::new(TypeHead::Unknown, [Type::variable((*it).clone())]);
                    self.program.declared(def).is_none() && scheme.context.contains(&constraint)
                };
                let variables: Vec<_> =
                    scheme.variables.iter().filter(is_unseen).cloned().collect();
                let types = self.arguments_for(variables.len(), &[]);
                return (
                    self.table.import(&scheme.ty, &variables, &types),
                    variables.into_iter().zip(types).collect(),
                );
            }
            Expr::External(_) => self.table.fresh(),
            _ => self.table.fresh_opaque(),
        };
        (ty, Vec::new())
    }

    fn claim(&mut self, frame: &mut Frame<'_>, claim: &Claim) {
        let truth = self.data(self.builtins.bool, &[]);
        self.check(frame, claim.predicate, truth);
    }

    fn content(&mut self, at: Option<ExprId>, variable: Ty) -> Ty {
        let content = self.table.fresh();
        self.defer(Deferred::Content { at, variable, content });
        content
    }

    fn observation(&mut self, frame: &mut Frame<'_>, observation: &Observation) {
        for cell in &observation.cells {
            let variable = self.infer(frame, cell.variable);
            let content = self.content(Some(cell.variable), variable);
            self.bind(frame, cell.content, content);
        }
        self.claim(frame, &observation.claim);
    }

    /// `at` is where a contract of the wrong shape is reported.
    fn contract(
        &mut self,
        frame: &mut Frame<'_>,
        contract: ContractId,
        ty: Ty,
        at: Option<ExprId>,
    ) {
        let code = frame.code;
        crate::with_stack(|| match &code.body.contracts[contract] {
            Contract::Any | Contract::Ok => {}
            Contract::Refined { pattern, claim } => {
                self.pattern(frame, *pattern, ty, claim.predicate);
                self.claim(frame, claim);
            }
            Contract::Named { binding, inner } => {
                self.bind(frame, *binding, ty);
                self.contract(frame, *inner, ty, at);
            }
            Contract::Function { argument, result } => {
                let (parameter, rest) = (self.table.fresh(), self.table.fresh());
                let function = self.table.function(parameter, rest);
                self.expect_shape(at, ty, function, "a function");
                self.contract(frame, *argument, parameter, at);
                self.contract(frame, *result, rest, at);
            }
            Contract::Constructor { constructor, fields } => {
                let whole = self.table.fresh();
                let (_, types) = self.take_apart(*constructor, whole, at);
                let shape = self.program.show_type(&self.table.export_now(whole));
                self.expect_shape(at, ty, whole, &format!("`{shape}`"));
                fields
                    .iter()
                    .zip(types)
                    .for_each(|(&field, ty)| self.contract(frame, field, ty, at));
            }
            Contract::List(element) => {
                let inner = self.element(at, ty, Some(self.builtins.list), "a list");
                self.contract(frame, *element, inner, at);
            }
            Contract::Variable { before, after } => {
                let content =
                    self.element(at, ty, self.program.library_type(STM, "TVar"), "a TVar");
                self.bind(frame, *before, content);
                self.bind(frame, *after, content);
            }
            Contract::Action { before, after, result } => {
                let inner =
                    self.element(at, ty, self.program.library_type(STM, "STM"), "an STM action");
                self.state(frame, before, at);
                self.state(frame, after, at);
                self.contract(frame, *result, inner, at);
            }
        });
    }

    pub(super) fn element(
        &mut self,
        at: Option<ExprId>,
        ty: Ty,
        container: Option<TypeId>,
        shape: &str,
    ) -> Ty {
        let element = self.table.fresh();
        let whole =
            self.table.applied(container.map_or(TypeHead::Unknown, TypeHead::Data), &[element]);
        self.expect_shape(at, ty, whole, shape);
        element
    }

    fn expect_shape(&mut self, at: Option<ExprId>, ty: Ty, expected: Ty, shape: &str) {
        let found = self.table.export_now(ty);
        if !self.table.unify(ty, expected) {
            let found = self.program.show_type(&found);
            self.fault(at, format!("the contract describes {shape} where the type has `{found}`"));
        }
    }

    fn state(&mut self, frame: &mut Frame<'_>, state: &State, at: Option<ExprId>) {
        let mut contents = Vec::new();
        for &variable in &state.variables {
            let ty = self.infer(frame, variable);
            contents.push(self.content(Some(variable), ty));
        }
        let ty = match (self.builtins.tuple(contents.len()), &contents[..]) {
            (Some(tuple), _) => self.data(tuple, &contents),
            (None, &[only]) => only,
            (None, _) => self.table.fresh_opaque(),
        };
        self.contract(frame, state.contract, ty, at);
    }

    /// Arithmetic on what is no number is the one missing instance that a typing error often hides.
    fn check_numbers(&mut self, first_wanted: usize) {
        for index in first_wanted..self.wanted.len() {
            let wanted = self.wanted[index].clone();
            if let (Some(Class::Number | Class::Fraction), &[ty]) =
                (self.literal_class(wanted.class), &wanted.arguments[..])
                && self.table.spine(ty).0.is_some_and(|head| !self.may_be_number(&head))
            {
                let found = self.program.show_type(&self.table.export_now(ty));
                self.fault(wanted.at, format!("expected `{found}`, but this is a number"));
            }
        }
    }

    fn may_be_number(&self, head: &TypeHead) -> bool {
        let (program, builtins) = (self.program, self.builtins);
        // Most of a model's types may be numbers in the real library, but these are not.
        let needs_instance = match *head {
            TypeHead::Data(id) => {
                !program.is_library(id.file(program.db))
                    || [builtins.bool, builtins.list, builtins.maybe, builtins.char].contains(&id)
                    || builtins.tuple_size(id).is_some()
                    || program.container(id).is_some()
            }
            _ => *head == TypeHead::Function,
        };
        let covers = |it: &Type| {
            it.head == *head || matches!(it.head, TypeHead::Variable(_) | TypeHead::Unknown)
        };
        !needs_instance
            || program.library_type(BASE, "Num").is_none_or(|class| {
                program
                    .instances_seen_from(self.file, class)
                    .iter()
                    .flat_map(|it| &it.head)
                    .any(covers)
            })
    }

    /// Checks an annotation, and undoes all that it did to the types if it has a fault.
    pub(super) fn tentatively(&mut self, check: impl FnOnce(&mut Self)) -> Option<Fault> {
        let (snapshot, wanted, deferred) =
            (self.table.snapshot(), self.wanted.len(), self.deferred.clone());
        let outer = self.faults.replace(Vec::new());
        check(self);
        let fault = std::mem::replace(&mut self.faults, outer).into_iter().flatten().next();
        if fault.is_none() {
            self.table.commit(snapshot);
        } else {
            self.table.roll_back(snapshot);
            self.wanted.truncate(wanted);
            self.deferred = deferred;
        }
        fault
    }

    /// The numeric types that the code leaves to defaulting, each with its default.
    fn undecided_numbers(&mut self) -> Vec<(Ty, TypeId)> {
        let mut numbers = Vec::new();
        for wanted in &self.wanted {
            let default = match self.literal_class(wanted.class) {
                Some(Class::Number) => self.builtins.integer,
                Some(Class::Fraction) => self.builtins.double,
                _ => continue,
            };
            if let &[ty] = &wanted.arguments[..]
                && matches!(self.table.resolve(ty).1, Node::Meta(meta) if !self.table.is_opaque(meta))
            {
                numbers.push((ty, default));
            }
        }
        numbers
    }

    /// The compiler does not see an invariant, so it cannot change what a number of the code is.
    /// It may say `Int` for `Integer`, which are the same here.
    fn check_defaults_kept(&mut self, numbers: &[(Ty, TypeId)], at: ExprId) {
        for &(ty, _) in numbers {
            let is_fraction = numbers.iter().any(|&(other, default)| {
                default == self.builtins.double
                    && self.table.resolve(other).1 == self.table.resolve(ty).1
            });
            let allowed = if is_fraction {
                [self.builtins.double; 2]
            } else {
                [self.builtins.integer, self.builtins.int]
            };
            if self
                .table
                .spine(ty)
                .0
                .is_some_and(|head| !allowed.map(TypeHead::Data).contains(&head))
            {
                let found = self.program.show_type(&self.table.export_now(ty));
                let default = allowed[0].name(self.program.db);
                return self.fault(
                    Some(at),
                    format!("this takes for `{found}` what the code makes `{default}`"),
                );
            }
        }
    }

    pub(super) fn check_invariants(&mut self, frame: &mut Frame<'_>) {
        let code = frame.code;
        for invariant in std::mem::take(&mut frame.invariants) {
            let Expr::Invariant(observation) = &code.body.exprs[invariant] else { continue };
            if frame.ill_formed.contains(&invariant) {
                continue;
            }
            self.solve(0);
            let saved = (
                frame.exprs.clone(),
                frame.patterns.clone(),
                frame.bindings.clone(),
                frame.flexible.clone(),
            );
            let first_wanted = self.wanted.len();
            let numbers = self.undecided_numbers();
            let fault = self.tentatively(|this| {
                this.observation(frame, observation);
                this.solve(first_wanted);
                this.check_numbers(first_wanted);
                this.check_defaults_kept(&numbers, observation.claim.predicate);
            });
            if let Some(fault) = fault {
                (frame.exprs, frame.patterns, frame.bindings, frame.flexible) = saved;
                frame.faults.push(Fault { at: fault.at.or(Some(invariant)), ..fault });
                frame.ill_formed.push(invariant);
            }
        }
    }
}
