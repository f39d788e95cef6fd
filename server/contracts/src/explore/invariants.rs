//! Evaluates invariants of every form on a heap.

use haskell::ir::{Annotation, Expr, ExprId, Name, Observation, Root, Site};
use solver::Term;

use super::heap::cases;
use super::stm::Place;
use super::{Context, Duty, Explorer, Heap, Thread};
use crate::evaluate::{Env, Evaluated, Event, Key, Status, Thunk, Truth, Ty};
use crate::project::is_variable_type;

/// Something that invariants are about.
#[derive(Clone)]
pub(super) enum Subject {
    /// By its position among the project's invariants over top-level variables.
    Global(usize),
    Block {
        expr: ExprId,
        env: Env,
    },
    Record {
        value: Thunk,
        ty: Ty,
    },
}

/// What one invariant says of one heap.
pub(super) struct Reading {
    pub(super) site: Site,
    pub(super) claim: Name,
    /// Where the subject has this invariant at all: a record may have another constructor.
    pub(super) applies: Term,
    pub(super) truth: Truth,
}

impl<'a> Explorer<'a> {
    /// The variables that the subject's invariants mention.
    pub(super) fn variables_in(&mut self, subject: &Subject) -> Vec<(Term, Ty)> {
        match subject {
            Subject::Global(index) => {
                let variables = self.machine.annotations.globals[*index].variables.iter();
                let variables: Vec<_> = variables
                    .map(|&def| {
                        (def, self.machine.types.rigid(self.machine.program.signature(def)))
                    })
                    .collect();
                let values: Vec<_> = variables
                    .into_iter()
                    .map(|(def, ty)| (self.machine.reference_to(def, ty), ty))
                    .collect();
                values.iter().filter_map(|(value, ty)| self.as_variable(value, *ty)).collect()
            }
            Subject::Block { expr, env } => {
                let Some(observation) = self.observation_at(*expr, env) else { return Vec::new() };
                observation
                    .cells
                    .iter()
                    .filter_map(|cell| self.cell(cell.variable, env).1)
                    .collect()
            }
            Subject::Record { value, ty } => {
                let constructors = self.constructors_of(value, *ty);
                constructors
                    .into_iter()
                    .flat_map(|it| it.variables)
                    .map(|(_, variable)| variable)
                    .collect()
            }
        }
    }

    pub(super) fn evaluate_subject(&mut self, subject: &Subject, heap: &Heap) -> Vec<Reading> {
        match subject {
            Subject::Global(index) => self.global_invariant(*index, heap).into_iter().collect(),
            Subject::Block { expr, env } => {
                let site = self.machine.site(env, *expr);
                self.observation_at(*expr, env)
                    .map(|it| self.observe(it, site, env, heap))
                    .into_iter()
                    .collect()
            }
            Subject::Record { value, ty } => {
                let mut readings = Vec::new();
                for Opened { applies, invariants, mut fields, variables } in
                    self.constructors_of(value, *ty)
                {
                    for (position, (variable, content)) in variables {
                        fields[position] = heap.read(&mut self.machine, variable, content);
                    }
                    for &invariant in invariants {
                        let (site, truth) = (
                            Site::Definition(invariant),
                            self.machine.record_invariant(invariant, *ty, &fields),
                        );
                        readings.push(Reading { site, claim: self.claim_at(site), applies, truth });
                    }
                }
                readings
            }
        }
    }

    fn constructors_of(&mut self, record: &Thunk, ty: Ty) -> Vec<Opened<'a>> {
        let value = self.machine.force(record).value;
        let mut opened = Vec::new();
        for invariants in &self.machine.annotations.records {
            if self.machine.types.data_id(ty) != Some(invariants.constructor.data) {
                continue;
            }
            let parts = self.machine.take_apart(&value, invariants.constructor, ty);
            if parts.condition == Term::FALSE {
                continue;
            }
            let types = self.machine.types.field_types(invariants.constructor, ty);
            let positions = invariants.guarded.iter().map(|&it| it as usize);
            let variables = positions
                .filter_map(|at| Some((at, self.as_variable(&parts.fields[at], types[at])?)))
                .collect();
            opened.push(Opened {
                applies: parts.condition,
                invariants: &invariants.invariants,
                fields: parts.fields,
                variables,
            });
        }
        opened
    }

    fn observation_at(&self, expr: ExprId, env: &Env) -> Option<&'a Observation> {
        match &self.machine.body(env).exprs[expr] {
            Expr::Invariant(observation) => Some(observation),
            _ => None,
        }
    }

    /// A name in an invariant, and the variable that it is, if it stands for a content.
    fn cell(&mut self, name: ExprId, env: &Env) -> (Thunk, Option<(Term, Ty)>) {
        let (value, ty) = (self.machine.suspend(name, env), self.machine.type_of(env, name));
        let is_variable = self
            .machine
            .types
            .data_id(ty)
            .is_some_and(|id| is_variable_type(self.machine.program, id));
        let variable = is_variable.then(|| self.as_variable(&value, ty)).flatten();
        (value, variable)
    }

    fn observe(
        &mut self,
        observation: &Observation,
        site: Site,
        env: &Env,
        heap: &Heap,
    ) -> Reading {
        let mut inner = env.clone();
        for cell in &observation.cells {
            let content = match self.cell(cell.variable, env) {
                (_, Some((variable, ty))) => heap.read(&mut self.machine, variable, ty),
                (value, None) => value,
            };
            inner.bind(cell.content, content);
        }
        let truth = self.machine.invariant(&observation.claim, &inner);
        Reading { site, claim: observation.claim.text.clone(), applies: Term::TRUE, truth }
    }

    fn global_invariant(&mut self, index: usize, heap: &Heap) -> Option<Reading> {
        let invariant = &self.machine.annotations.globals[index];
        let (env, site) = (self.machine.env_with(invariant.owner, Vec::new()), invariant.site());
        match (invariant.always, &self.machine.body(&env).root) {
            (Some((_, test)), _) => {
                let truth = self.always(index, test, &env, heap);
                Some(Reading { site, claim: self.claim_at(site), applies: Term::TRUE, truth })
            }
            (None, Root::Annotation(Annotation::Invariant(observation))) => {
                Some(self.observe(observation, site, &env, heap))
            }
            _ => None,
        }
    }

    /// The test of an `always` is run aside, and what it writes is dropped.
    fn always(&mut self, index: usize, test: ExprId, env: &Env, heap: &Heap) -> Truth {
        let (context, thread) =
            (Context::new(Key::ROOT, Duty::default()), Thread::new(heap.clone()));
        let outer = self.scene.replace(self.new_scene(heap, None, &context, &thread));
        let action = self.machine.suspend(test, env);
        let ran = self.run_stm(&action, &Place::new(heap.clone(), Term::TRUE, Key::ROOT));
        let scene = std::mem::replace(&mut self.scene, outer).expect("the scene was set above");
        let named = self.variables_in(&Subject::Global(index));
        let mut read = scene.accesses.iter().flat_map(|it| cases(&mut self.machine, it.variable));
        if read.any(|(_, variable)| named.iter().all(|it| it.0 != variable)) {
            let reason =
                "the test of `always` reads a variable that it does not name at top level".into();
            let site = self.machine.annotations.globals[index].site();
            let status = self.machine.happening(Event::Unsupported { site, reason }, Term::TRUE);
            return Truth { assumed: Term::TRUE, fails: Term::FALSE, status };
        }
        let unfinished = self.terms().or(ran.retries, ran.throws);
        let result = self.machine.branch(
            unfinished,
            |it| it.boolean(Term::FALSE).into(),
            |it| it.force(&ran.result),
        );
        let passes = self.terms().or(ran.normal, unfinished);
        let result: Evaluated =
            self.machine.after(&Status::new(passes, Term::FALSE, scene.events), result);
        self.machine.truth(result)
    }

    pub(super) fn claim_at(&self, site: Site) -> Name {
        match (site, &self.machine.program.body(site.owner()).root) {
            (
                _,
                Root::Annotation(
                    Annotation::RecordInvariant { claim, .. }
                    | Annotation::Invariant(Observation { claim, .. }),
                ),
            ) => claim.text.clone(),
            _ => self.owner_name(site),
        }
    }
}

/// A record as one of its constructors that has invariants.
struct Opened<'a> {
    applies: Term,
    invariants: &'a [haskell::ir::DefId],
    fields: Vec<Thunk>,
    /// The guarded fields, by position.
    variables: Vec<(usize, (Term, Ty))>,
}
