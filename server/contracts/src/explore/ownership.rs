//! The variables that the explored code makes: who can reach each, and when it becomes guarded.
//!
//! A new variable is private, and its content is known exactly. Once another thread may write
//! it, only the content that it had then is remembered. An invariant that holds of that content
//! holds later too, because the other thread's transactions are bound by it.

use std::rc::Rc;

use base::ObligationKind;
use haskell::ir::{Expr, ExprId, Site};
use solver::{Sort, Term};

use super::heap::cases;
use super::invariants::Subject;
use super::thread::Tenure;
use super::transaction::{Access, Role};
use super::witness::View;
use super::{Context, Explorer, Goal, Heap, Problem, Scene, Target, Thread};
use crate::evaluate::{Env, Event, Identity, Key, Scope, Thunk, Ty, Value};
use crate::project::duties;

pub(super) const NOT_FRESH: &str = "the record's guarded fields are not known to be new variables, distinct from one another, that nothing else holds";

#[derive(Clone, Copy)]
pub(super) struct Allocation {
    pub(super) variable: Term,
    pub(super) identity: Identity,
    scope: Scope,
}

/// An invariant that has come into force over new variables.
#[derive(Clone)]
pub(super) struct Instance {
    pub(super) subject: Subject,
    pub(super) condition: Term,
    /// Each variable that it may guard, where it does, and the kind that it then has.
    pub(super) variables: Vec<(Term, Term, Term)>,
    /// For a record, what the keys of its fields are.
    pub(super) key: Option<Term>,
    pub(super) sequence: u32,
    scope: Scope,
    /// The transaction that made its variables, if it was built there.
    pub(super) born_in: Option<usize>,
}

impl Instance {
    /// Only what its own thread did before it is free of it.
    pub(super) fn binds(&self, scene: &Scene) -> bool {
        scene.moment.sequence > self.sequence || scene.scope != self.scope
    }
}

impl Explorer<'_> {
    /// In a proof, what kind of variable it is stays open until the whole function is explored.
    pub(super) fn allocate(&mut self, position: Key) -> Term {
        self.machine.clock += 1;
        let birth = self.machine.theory.terms.number(self.machine.clock);
        let [kind, key] = match self.machine.is_proving() {
            true => [(); 2].map(|()| self.terms().new_variable(Sort::Int)),
            false => [0, position.number()].map(|it| self.terms().number(it)),
        };
        let identity = Identity { kind, birth, key };
        let variable = self.machine.variable(identity);
        self.allocations.push(Allocation { variable, identity, scope: self.machine.scope });
        variable
    }

    pub(super) fn allocation(&self, variable: Term) -> Option<Allocation> {
        self.allocations.iter().find(|it| it.variable == variable).copied()
    }

    /// Whether nothing is known of which variable this is.
    pub(super) fn is_untold(&mut self, variable: Term) -> bool {
        variable.as_bool().is_some()
            || self.allocation(variable).is_none() && {
                let kind = self.machine.identity(variable).kind;
                self.machine.theory.terms.as_number(kind).is_none()
            }
    }

    fn each_tenure(&mut self, variable: Term, thread: &mut Thread, change: impl Fn(&mut Tenure)) {
        for (_, case) in cases(&mut self.machine, variable) {
            let is_any = self.is_untold(case);
            thread.tenures.iter_mut().filter(|it| is_any || it.variable == case).for_each(&change);
        }
    }

    pub(super) fn lose(&mut self, variable: Term, thread: &mut Thread) {
        self.each_tenure(variable, thread, |tenure| tenure.is_lost = true);
    }

    pub(super) fn commit(
        &mut self,
        scene: &Scene,
        heap: &Heap,
        first_allocation: usize,
        thread: &mut Thread,
    ) {
        for access in scene.accesses.iter().filter(|it| it.written_at.is_some()) {
            self.each_tenure(access.variable, thread, |tenure| {
                tenure.written_at = scene.moment.sequence
            });
        }
        let new = self.allocations[first_allocation..].iter();
        thread.tenures.extend(new.map(|it| Tenure {
            variable: it.variable,
            shared: None,
            written_at: 0,
            is_lost: false,
            owned: Term::FALSE,
        }));
        thread.heap = heap.clone();
    }

    fn guarded_fields(&mut self, construction: usize) -> Vec<(Term, Ty, usize)> {
        let record = self.machine.events.constructions[construction].record.clone();
        let types = self.machine.types.field_types(record.constructor, record.ty);
        let positions =
            self.machine.annotations.record(record.constructor).map_or(&[][..], |it| &it.guarded);
        let fields = positions.iter().filter_map(|&position| {
            let (variable, ty) =
                self.as_variable(&record.fields[position as usize], types[position as usize])?;
            Some((
                variable,
                ty,
                self.machine.annotations.kind_of_field(record.constructor, position),
            ))
        });
        fields.collect()
    }

    pub(super) fn has_variable_since(
        &mut self,
        construction: usize,
        first_allocation: usize,
    ) -> bool {
        let fields = self.guarded_fields(construction);
        let new = &self.allocations[first_allocation..];
        fields.iter().any(|&(field, ..)| {
            self.machine
                .theory
                .terms
                .mentions(field, |it| new.iter().any(|own| own.variable == *it))
        })
    }

    pub(super) fn mark_born_in(
        &mut self,
        scene: usize,
        first_instance: usize,
        first_allocation: usize,
    ) {
        let new = &self.allocations[first_allocation..];
        for instance in &mut self.found.instances[first_instance..] {
            if instance.born_in.is_none()
                && instance
                    .variables
                    .iter()
                    .any(|&(it, ..)| new.iter().any(|own| own.variable == it))
            {
                Rc::make_mut(instance).born_in = Some(scene);
            }
        }
    }

    /// Checks now the records that a result holds, while their variables are still private.
    pub(super) fn surface_constructions(
        &mut self,
        result: &Thunk,
        ty: Ty,
        context: &Context,
        thread: &mut Thread,
    ) {
        if self.machine.annotations.records.is_empty()
            || thread.private_variables().is_empty()
            || self.machine.types.is_code(ty)
        {
            return;
        }
        let status = self.machine.reify(result, ty).status.perhaps();
        let constructions =
            self.machine.keeping(&status, |it| matches!(it, Event::Construction(_)));
        self.absorb(&constructions, context, thread);
    }

    pub(super) fn construct(&mut self, index: usize, context: &Context, thread: &mut Thread) {
        let construction = self.machine.events.constructions[index].clone();
        let record = construction.record;
        let name = self.machine.constructor_name(record.constructor);
        let target =
            Target { kind: Some(ObligationKind::InitialState), site: construction.site, name };
        let fields = self.guarded_fields(index);
        let (mut variables, mut is_shared) = (Vec::<(Term, Term, Term)>::new(), Term::FALSE);
        for &(field, _, kind) in &fields {
            for (condition, variable) in cases(&mut self.machine, field) {
                let is_local = self
                    .allocation(variable)
                    .is_some_and(|it| it.scope == construction.scope || !self.machine.is_proving());
                let tenure = thread.tenure(variable).filter(|it| is_local && !it.is_lost);
                if tenure.is_none() && self.is_callers_business(variable) {
                    self.found.leaves_to_callers = true;
                    return;
                }
                let mut taken: Vec<_> = variables
                    .iter()
                    .filter(|&&(it, ..)| it == variable)
                    .map(|&(_, it, _)| it)
                    .collect();
                taken.push(tenure.map_or(Term::TRUE, |it| it.owned));
                let terms = self.terms();
                let is_taken = terms.any(taken);
                let clash = terms.and(condition, is_taken);
                is_shared = terms.or(is_shared, clash);
                variables.push((variable, condition, terms.number(kind)));
            }
        }
        let failure = self.terms().and(context.path, is_shared);
        self.obstacle(&target, NOT_FRESH, failure, context, thread);
        let context =
            Context { path: self.terms().and_not(context.path, is_shared), ..context.clone() };
        if context.path == Term::FALSE {
            return;
        }
        let value = Thunk::ready(Value::Data(record.clone()));
        let key = self
            .machine
            .is_proving()
            .then(|| self.machine.reify(&value, record.ty).term)
            .map(|it| self.machine.key_of(it));
        for &(variable, condition, _) in &variables {
            let owned = self.terms().and(context.path, condition);
            if let Some(tenure) = thread.tenure(variable) {
                tenure.owned = self.machine.terms().or(tenure.owned, owned);
            }
        }
        let subject = Subject::Record { value, ty: record.ty };
        let instance = Instance {
            subject,
            condition: context.path,
            variables,
            key,
            sequence: 0,
            scope: construction.scope,
            born_in: None,
        };
        self.exactly(|it| it.establish(instance, &target, &context, thread));
    }

    /// A helper that builds a record of its arguments is judged where it is called.
    fn is_callers_business(&mut self, variable: Term) -> bool {
        let (program, def) = (self.machine.program, self.root.def());
        let ty = self.machine.types.rigid(program.signature(def));
        let result = self.machine.types.final_result(ty);
        let unguarded = self.terms().number(0);
        self.allocation(variable).is_none()
            && self.machine.identity(variable).kind == unguarded
            && duties(program.db, program.project, def).is_called
            && self.machine.types.contents(result).guarded_records
    }

    /// An `INVARIANT` in a `do` block.
    pub(super) fn declare(
        &mut self,
        expr: ExprId,
        env: &Env,
        context: &Context,
        thread: &mut Thread,
    ) {
        let Expr::Invariant(observation) = &self.machine.body(env).exprs[expr] else { return };
        if self.machine.inference(env).ill_formed.contains(&expr) {
            return;
        }
        let site = self.machine.site(env, expr);
        let target = Target {
            kind: Some(ObligationKind::InitialState),
            site,
            name: observation.claim.text.clone(),
        };
        let subject = Subject::Block { expr, env: env.clone() };
        let (mut variables, kind) = (Vec::new(), self.terms().number(-1));
        for (variable, _) in self.variables_in(&subject) {
            for (condition, variable) in cases(&mut self.machine, variable) {
                let is_local = self
                    .allocation(variable)
                    .is_some_and(|it| it.scope == self.machine.scope || !self.machine.is_proving());
                if !is_local || thread.tenure(variable).is_none_or(|it| it.is_lost) {
                    let reason = "it names a variable that was not made in this function, or that unseen code can reach, so not every write to it is checked";
                    self.obstacle(&target, reason, context.path, context, thread);
                }
                variables.push((variable, condition, kind));
            }
        }
        let instance = Instance {
            subject,
            condition: context.path,
            variables,
            key: None,
            sequence: 0,
            scope: self.machine.scope,
            born_in: None,
        };
        self.exactly(|it| it.establish(instance, &target, context, thread));
    }

    pub(super) fn misplaced_invariant(&mut self, site: Site) {
        let target =
            Target { kind: Some(ObligationKind::InitialState), site, name: self.owner_name(site) };
        let problem = Problem::Obstacle {
            site,
            reason: "an `INVARIANT` is understood in a block of IO, not within a transaction"
                .into(),
        };
        let (context, moment) = (self.scene().context.clone(), self.scene().moment.clone());
        self.add_goal(self.goal(&target, problem, context.path, &context, moment));
    }

    /// Checks the initial state, and brings the invariant into force.
    fn establish(
        &mut self,
        mut instance: Instance,
        target: &Target,
        context: &Context,
        thread: &mut Thread,
    ) {
        let tenures: Vec<_> =
            instance.variables.iter().filter_map(|&(it, ..)| thread.tenure(it).cloned()).collect();
        let first_shared = tenures.iter().filter_map(|it| Some(it.shared.as_ref()?.0)).min();
        let is_stale =
            first_shared.is_some_and(|since| tenures.iter().any(|it| it.written_at > since));
        let known = tenures.iter().filter(|it| !(it.is_lost || is_stale && it.shared.is_some()));
        let known: Vec<_> = known
            .map(|it| {
                (it.variable, it.shared.as_ref().map_or(&thread.heap, |(_, heap)| heap).clone())
            })
            .collect();
        let is_exact = known.len() == instance.variables.len();
        let heap = Heap::arbitrary(&self.machine, context.position.with("initial")).apart(known);
        let variables = self.variables_in(&instance.subject);
        if !is_exact {
            // The invariants that are already in force still say something of the state.
            self.tick();
            self.scene = Some(self.new_scene(&heap, None, context, thread));
            self.checkpoint(Role::Assumes, &heap, context.path);
            self.scene().accesses.extend(variables.iter().map(|&(variable, ty)| Access {
                variable,
                ty,
                written_at: None,
            }));
            thread.history.push(self.found.scenes.len());
            self.found.scenes.extend(self.scene.take().map(Rc::new));
        }
        instance.sequence = self.tick();
        let first_goal = self.found.goals.len();
        self.check_initial(&instance.subject, &heap, target, context, thread);
        for goal in &mut self.found.goals[first_goal..] {
            goal.is_refutable &= is_exact;
        }
        for tenure in thread
            .tenures
            .iter_mut()
            .filter(|it| instance.variables.iter().any(|own| own.0 == it.variable))
        {
            tenure.shared.get_or_insert_with(|| (instance.sequence, thread.heap.clone()));
        }
        self.found.instances.push(Rc::new(instance));
    }

    pub(super) fn check_initial(
        &mut self,
        subject: &Subject,
        heap: &Heap,
        target: &Target,
        context: &Context,
        thread: &mut Thread,
    ) {
        self.visit(target);
        let (variables, moment) = (self.variables_in(subject), self.now(thread));
        let view = View { variables: variables.clone(), before: None, after: Some(heap.clone()) };
        let mut path = context.path;
        for (variable, ty) in variables {
            let content = heap.read(&mut self.machine, variable, ty);
            let status = self.machine.reify(&content, ty).status;
            let is_fine = self.charge_stored(&status, target.site, path, target, context, &moment);
            path = self.terms().and(path, is_fine);
        }
        for reading in self.evaluate_subject(subject, heap) {
            self.rely_on(&reading.truth.status, target, context, &moment);
            let failure = self.terms().all([path, reading.applies, reading.truth.fails]);
            let goal = self.goal(
                target,
                Problem::Initial { site: reading.site, claim: reading.claim },
                failure,
                context,
                moment.clone(),
            );
            self.add_goal(Goal { view: view.clone(), ..goal });
        }
    }
}
