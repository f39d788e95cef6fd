//! Applies the invariants to the transactions that were run, and completes every goal with what
//! it may assume.

use haskell::ir::{Name, Site};
use solver::Term;

use super::heap::{Extent, cases};
use super::invariants::Subject;
use super::ownership::Instance;
use super::transaction::{Checkpoint, Role};
use super::witness::View;
use super::{Context, Explorer, Goal, Heap, Moment, Problem, Scene, Steps, Target};
use crate::evaluate::{Escaped, Event, Key, Mode, Origin, Status, Thunk, Ty, Value};

/// Fewer branches are cheaper to decide all at once.
const WAYPOINTS_WORTH_PROVING: std::ops::Range<usize> = 5..200;

/// A subject, and when its invariants are in force.
struct Bound {
    subject: Subject,
    condition: Term,
    /// No goal from before this moment may assume them.
    since: u32,
    is_checked: bool,
}

/// Something true from a moment on.
#[derive(Clone, Copy)]
struct Assumption {
    since: u32,
    claim: Term,
}

impl Explorer<'_> {
    pub(super) fn apply_invariants(&mut self) {
        let direct = self.found.goals.len();
        let mut assumptions = Vec::new();
        // The goals of each scene, by their position, and what kind each new variable is there.
        let mut kinds_of_goal = Vec::new();
        for (index, scene) in self.found.scenes.clone().iter().enumerate() {
            // One run may crash before it gets to the guarded variables.
            let touches =
                matches!(self.machine.mode, Mode::Replay { .. }) || self.touches_guarded(scene);
            // A proof learns nothing from the invariants of variables that are not touched.
            let is_bound = touches || !self.machine.is_proving();
            let bound = if is_bound { self.bound_subjects(scene) } else { Vec::new() };
            let target = scene.target.as_ref().filter(|_| touches);
            assumptions.push(self.judge_scene(scene, target, &bound));
            let kinds = self.kinds(|it| it.binds(scene) || it.born_in == Some(index));
            kinds_of_goal.resize(self.found.goals.len() - direct, kinds);
        }
        let of_records = self.assumptions_on_records();
        for (position, mut goal) in std::mem::take(&mut self.found.goals).into_iter().enumerate() {
            let now = goal.moment.sequence;
            let kinds = match position.checked_sub(direct) {
                Some(position) => kinds_of_goal[position],
                None => self.kinds(|it| it.sequence <= now),
            };
            let known = goal
                .moment
                .history
                .iter()
                .flat_map(|&scene| &assumptions[scene])
                .chain(&of_records);
            let known: Vec<_> =
                known.filter(|it| it.since < now || it.since == 0).map(|it| it.claim).collect();
            goal.failure = self.terms().all(known.into_iter().chain([kinds, goal.failure]));
            self.add_goal(goal);
        }
        self.judge_escapes();
    }

    /// Settles which of the variables made here are fields, and of which records.
    fn kinds(&mut self, is_in_force: impl Fn(&Instance) -> bool) -> Term {
        if !self.machine.is_proving() {
            return Term::TRUE;
        }
        let mut instances = self.found.instances.clone();
        instances.retain(|it| is_in_force(it));
        instances.sort_by_key(|it| it.key.is_some());
        let terms = self.machine.terms();
        let mut equations = Vec::new();
        for allocation in &self.allocations {
            let (mut kind, mut key) = (terms.number(0), allocation.identity.key);
            for instance in &instances {
                for &(_, condition, own) in
                    instance.variables.iter().filter(|it| it.0 == allocation.variable)
                {
                    let is_guarded = terms.and(instance.condition, condition);
                    kind = terms.ite(is_guarded, own, kind);
                    key = instance.key.map_or(key, |own| terms.ite(is_guarded, own, key));
                }
            }
            equations.extend([
                terms.equal(allocation.identity.kind, kind),
                terms.equal(allocation.identity.key, key),
            ]);
        }
        terms.all(equations)
    }

    /// Every record that exists satisfies its invariants in some state, which says something of
    /// the fields that are not variables.
    fn assumptions_on_records(&mut self) -> Vec<Assumption> {
        let heap = Heap::arbitrary(&self.machine, Key::ROOT.with("some state"));
        let mut bound = self.input_records(u32::MAX);
        if self.machine.is_proving() {
            let opened = self
                .found
                .opened
                .iter()
                .map(|&(.., index)| self.machine.events.opened[index].origin.is_built);
            let mut is_built = opened.collect::<Vec<_>>().into_iter();
            bound.retain(|_| is_built.next() == Some(false));
        }
        self.assume(&bound, &Checkpoint { role: Role::Assumes, heap, path: Term::TRUE })
    }

    /// The records that were not built here: in a proof, those taken apart by this moment.
    fn input_records(&mut self, until: u32) -> Vec<Bound> {
        if !self.machine.is_proving() {
            let records = self
                .machine
                .inputs
                .records
                .iter()
                .map(|(_, value, ty)| Subject::Record { value: value.clone(), ty: *ty });
            return records
                .map(|subject| Bound { subject, condition: Term::TRUE, since: 0, is_checked: true })
                .collect();
        }
        let opened = self.found.opened.iter().filter(|&&(sequence, ..)| sequence <= until);
        let bound = opened.map(|&(since, condition, index)| {
            let record = self.machine.events.opened[index].clone();
            let subject =
                Subject::Record { ty: record.ty, value: Thunk::ready(Value::Symbolic(record)) };
            Bound { subject, condition, since: since.saturating_sub(1), is_checked: false }
        });
        bound.collect()
    }

    /// The subjects that a transaction touches, and those that share a variable with them.
    fn bound_subjects(&mut self, scene: &Scene) -> Vec<Bound> {
        let globals = (0..self.machine.annotations.globals.len()).map(Subject::Global);
        let mut candidates: Vec<_> = globals
            .map(|subject| Bound { subject, condition: Term::TRUE, since: 0, is_checked: true })
            .collect();
        for instance in self.found.instances.iter().filter(|it| it.binds(scene)) {
            // In a proof, a record that stands for all the others stands for these too.
            let is_checked = instance.key.is_none();
            let subject = instance.subject.clone();
            candidates.push(Bound {
                subject,
                condition: instance.condition,
                since: instance.sequence,
                is_checked,
            });
        }
        let mut touched = self.variables_touched(scene);
        let touches_any = touched.iter().any(|&it| self.is_untold(it))
            || scene.overwritten.iter().any(|it| it.extent == Extent::All);
        let mut candidates: Vec<_> =
            candidates.into_iter().map(|it| (self.cases_in(&it.subject), it)).collect();
        let mut bound = Vec::new();
        while let Some(position) = candidates
            .iter()
            .position(|(own, _)| touches_any || own.iter().any(|it| touched.contains(it)))
        {
            let (variables, candidate) = candidates.remove(position);
            touched.extend(variables);
            bound.push(candidate);
        }
        bound.sort_by_key(|it| {
            (it.since, if let Subject::Global(index) = it.subject { index } else { 0 })
        });
        bound.extend(self.input_records(scene.moment.sequence));
        if self.machine.is_proving() && scene.target.is_some() {
            bound.extend(self.arbitrary_records(scene));
        }
        bound
    }

    /// Each invariant that binds a transaction: its subject's variables, and what it claims.
    pub(crate) fn invariants_of(&mut self, scene: &Scene) -> Vec<(Vec<(Term, Ty)>, Name)> {
        let mut invariants = Vec::new();
        for bound in self.bound_subjects(scene).into_iter().filter(|it| it.since != u32::MAX) {
            let variables = self.variables_in(&bound.subject);
            let verdicts = self.evaluate_subject(&bound.subject, &scene.start);
            invariants.extend(verdicts.into_iter().map(|it| (variables.clone(), it.claim)));
        }
        invariants
    }

    fn cases_in(&mut self, subject: &Subject) -> Vec<Term> {
        let variables = self.variables_in(subject).into_iter();
        variables.flat_map(|(it, _)| cases(&mut self.machine, it)).map(|(_, it)| it).collect()
    }

    fn variables_touched(&mut self, scene: &Scene) -> Vec<Term> {
        scene
            .accesses
            .iter()
            .flat_map(|it| cases(&mut self.machine, it.variable))
            .map(|(_, it)| it)
            .collect()
    }

    /// One record of each type that the transaction may write to, standing for all of that type.
    fn arbitrary_records(&mut self, scene: &Scene) -> Vec<Bound> {
        let annotations = self.machine.annotations;
        let (mut written, mut writes_any) = (Vec::new(), false);
        for access in scene.accesses.iter().filter(|it| it.written_at.is_some()) {
            for (_, variable) in cases(&mut self.machine, access.variable) {
                let fields = self
                    .kinds_of(variable)
                    .into_iter()
                    .filter_map(|it| annotations.field_of_kind(it));
                written.extend(fields.map(|(constructor, _)| constructor.data));
                writes_any |= self.is_untold(variable);
            }
        }
        let events = &self.machine.events;
        let mut types = Vec::new();
        for ty in events
            .opened
            .iter()
            .map(|it| it.ty)
            .chain(events.constructions.iter().map(|it| it.record.ty))
        {
            if !types.contains(&ty)
                && self
                    .machine
                    .types
                    .data_id(ty)
                    .is_some_and(|id| writes_any || written.contains(&id))
            {
                types.push(ty);
            }
        }
        let records = types.into_iter().map(|ty| {
            let value = self.machine.input_from(
                ty,
                Key::ROOT,
                Origin { age: scene.clock, ..Origin::default() },
            );
            Bound {
                subject: Subject::Record { value, ty },
                condition: Term::TRUE,
                since: u32::MAX,
                is_checked: true,
            }
        });
        records.collect()
    }

    fn assume(&mut self, bound: &[Bound], checkpoint: &Checkpoint) -> Vec<Assumption> {
        let mut assumptions = Vec::new();
        for Bound { subject, condition, since, .. } in bound {
            for verdict in self.evaluate_subject(subject, &checkpoint.heap) {
                let is_on = self.switch(verdict.site);
                let applies =
                    self.terms().all([checkpoint.path, *condition, verdict.applies, is_on]);
                assumptions.push(Assumption {
                    since: *since,
                    claim: self.terms().implies(applies, verdict.truth.assumed),
                });
            }
        }
        assumptions
    }

    fn touches_guarded(&mut self, scene: &Scene) -> bool {
        let mut touched = self.variables_touched(scene).into_iter();
        scene.is_blind || touched.any(|it| self.is_guarded(it, |own| own.binds(scene)))
    }

    /// Makes the goals of one transaction, and gives what later code may assume of its reads.
    fn judge_scene(
        &mut self,
        scene: &Scene,
        target: Option<&Target>,
        bound: &[Bound],
    ) -> Vec<Assumption> {
        // A callee's own exploration cannot know that its caller guards a variable that it made.
        let is_covered = scene.context.duty.is_covered && {
            let mut touched = self.variables_touched(scene).into_iter();
            !touched.any(|it| self.allocation(it).is_some() && self.may_be_guarded(it))
        };
        let checked = target.filter(|_| !is_covered);
        let first_goal = self.found.goals.len();
        let mut assumptions = Vec::new();
        let mut is_fine = Term::TRUE;
        if let Some(target) = checked {
            self.visit(target);
        }
        let start = scene.checkpoints.first().filter(|it| it.role == Role::Assumes);
        for &(id, condition) in &scene.events {
            let event = self.machine.events.get(id).clone();
            let is_own = event.spoils_value()
                || matches!(
                    event,
                    Event::Precondition { .. } | Event::Owes { .. } | Event::Leans { .. }
                );
            match (target, checked) {
                (_, Some(target)) if is_own => {
                    self.charge_to(target, &event, condition, &scene.context, &scene.moment)
                }
                (Some(_), None) if is_own => {}
                _ => self.charge(id, condition, &scene.context, &scene.moment),
            }
        }
        for stored in &scene.stored {
            let matters = stored.variable.is_none_or(|it| {
                cases(&mut self.machine, it)
                    .into_iter()
                    .any(|(_, it)| self.is_guarded(it, |own| own.binds(scene)))
            });
            let answerable = checked.or(scene
                .context
                .duty
                .contract
                .as_ref()
                .filter(|_| stored.variable.is_none()));
            if let Some(target) = answerable.filter(|_| matters) {
                let own = self.charge_stored(
                    &stored.status,
                    stored.site,
                    stored.path,
                    target,
                    &scene.context,
                    &scene.moment,
                );
                is_fine = self.terms().and(is_fine, own);
            }
        }
        let of_events = first_goal..self.found.goals.len();
        for checkpoint in scene.checkpoints.iter().filter(|_| start.is_some()) {
            match (checkpoint.role, checked) {
                (Role::Assumes, _) => assumptions.extend(self.assume(bound, checkpoint)),
                (Role::Keeps, Some(target)) => {
                    let known =
                        self.terms().all(assumptions.iter().map(|it| it.claim).chain([is_fine]));
                    self.keep(bound, checkpoint, known, target, scene);
                }
                (Role::Keeps, None) => {}
            }
        }
        let known = self
            .terms()
            .all(assumptions.iter().filter(|it| it.since != u32::MAX).map(|it| it.claim));
        let accessed = self.variables_to_show(scene, bound);
        for (position, goal) in self.found.goals.iter_mut().enumerate().skip(first_goal) {
            if of_events.contains(&position) {
                goal.failure = self.machine.terms().and(known, goal.failure);
            }
            goal.is_refutable &= goal.target.kind.is_some();
            goal.view.variables.extend(&accessed);
            goal.view.before = Some(scene.start.clone());
        }
        assumptions
    }

    /// What the transaction touches, and what its invariants tie to that.
    fn variables_to_show(&mut self, scene: &Scene, bound: &[Bound]) -> Vec<(Term, Ty)> {
        let accessed: Vec<_> = scene.accesses.iter().map(|it| (it.variable, it.ty)).collect();
        let mut shown = Vec::new();
        for bound in bound
            .iter()
            .filter(|_| matches!(self.machine.mode, Mode::Replay { .. }))
            .collect::<Vec<_>>()
        {
            let tied = self.variables_in(&bound.subject);
            if tied.iter().any(|it| accessed.contains(it)) {
                shown.extend(tied);
            }
        }
        [shown, accessed].concat()
    }

    fn keep(
        &mut self,
        bound: &[Bound],
        checkpoint: &Checkpoint,
        known: Term,
        target: &Target,
        scene: &Scene,
    ) {
        for Bound { subject, condition, .. } in bound.iter().filter(|it| it.is_checked) {
            let mut on_the_way = self.failures_on_the_way(subject, scene).into_iter();
            for verdict in self.evaluate_subject(subject, &checkpoint.heap) {
                let steps = Steps {
                    premises: vec![known, *condition, verdict.applies],
                    failures: on_the_way.next().unwrap_or_default(),
                };
                self.rely_on(&verdict.truth.status, target, &scene.context, &scene.moment);
                let failure = self.terms().all([
                    known,
                    checkpoint.path,
                    *condition,
                    verdict.applies,
                    verdict.truth.fails,
                ]);
                let problem = Problem::Invariant { site: verdict.site, claim: verdict.claim };
                let view = View {
                    variables: self.variables_in(subject),
                    before: None,
                    after: Some(checkpoint.heap.clone()),
                };
                self.add_goal(Goal {
                    view,
                    steps,
                    ..self.goal(target, problem, failure, &scene.context, scene.moment.clone())
                });
            }
        }
    }

    /// For each invariant of the subject, its failure at each waypoint.
    fn failures_on_the_way(&mut self, subject: &Subject, scene: &Scene) -> Vec<Vec<Term>> {
        let mut failures: Vec<Vec<Term>> = Vec::new();
        if !self.machine.is_proving() || !WAYPOINTS_WORTH_PROVING.contains(&scene.waypoints.len()) {
            return failures;
        }
        for (heap, path) in &scene.waypoints {
            let verdicts = self.evaluate_subject(subject, heap);
            failures.resize(verdicts.len(), Vec::new());
            for (own, verdict) in failures.iter_mut().zip(verdicts) {
                own.push(self.terms().and(*path, verdict.truth.fails));
            }
        }
        failures
    }

    pub(super) fn rely_on(
        &mut self,
        status: &Status,
        target: &Target,
        context: &Context,
        moment: &Moment,
    ) {
        for &(id, condition) in status.events() {
            self.charge_to(
                target,
                &self.machine.events.get(id).clone(),
                condition,
                context,
                moment,
            );
        }
    }

    /// Others rely on what a guarded variable holds, so all of it must be there. Gives the
    /// condition on which a run goes on to other faults.
    pub(super) fn charge_stored(
        &mut self,
        status: &Status,
        site: Site,
        path: Term,
        target: &Target,
        context: &Context,
        moment: &Moment,
    ) -> Term {
        for &(id, condition) in self.machine.keeping(status, Event::spoils_value).events() {
            let failure = self.terms().and(path, condition);
            self.charge_to(target, &self.machine.events.get(id).clone(), failure, context, moment);
        }
        let endless = Event::Unsupported {
            site,
            reason: "the value stored may be infinite, or never be computed".into(),
        };
        let failure = self.terms().and(path, status.loops());
        self.charge_to(target, &endless, failure, context, moment);
        let faulty = self.machine.when(status, Event::is_fault);
        let fails = self.terms().and(path, faulty);
        if self.machine.is_proving() { Term::TRUE } else { self.terms().not(fails) }
    }

    /// The kinds that a variable is known to have at some point.
    pub(super) fn kinds_of(&mut self, variable: Term) -> Vec<usize> {
        if variable == Origin::ANY_VARIABLE {
            return Vec::new();
        }
        let own = self.machine.identity(variable).kind;
        let guarded = self.found.instances.iter().flat_map(|it| &it.variables);
        let kinds = guarded.filter(|it| it.0 == variable).map(|it| it.2).chain([own]);
        let terms = &self.machine.theory.terms;
        kinds.filter_map(|it| usize::try_from(terms.as_number(it)?).ok()).collect()
    }

    fn is_guarded(&mut self, variable: Term, is_in_force: impl Fn(&Instance) -> bool) -> bool {
        if self.allocation(variable).is_some() {
            return self
                .found
                .instances
                .iter()
                .any(|it| is_in_force(it) && it.variables.iter().any(|own| own.0 == variable));
        }
        let annotations = self.machine.annotations;
        if self.is_untold(variable) {
            return !(annotations.records.is_empty()
                && annotations.globals.is_empty()
                && self.found.instances.is_empty());
        }
        let unguarded = self.terms().number(0);
        self.machine.identity(variable).kind != unguarded
    }

    /// Whether any of the variables that the term chooses between is guarded at some point.
    pub(super) fn may_be_guarded(&mut self, variable: Term) -> bool {
        cases(&mut self.machine, variable).into_iter().any(|(_, it)| self.is_guarded(it, |_| true))
    }

    fn judge_escapes(&mut self) {
        for escape in self.found.escapes.clone() {
            let guarded = match escape.what {
                Escaped::Record => vec![Term::TRUE],
                Escaped::FromInstance => vec![Term::from_bool(self.has_exposing_instance())],
                Escaped::Variable(variable) => {
                    let mut all = cases(&mut self.machine, variable);
                    all.retain(|&(_, it)| self.is_guarded(it, |_| true));
                    all.into_iter().map(|(condition, _)| condition).collect()
                }
            };
            let is_guarded = self.terms().any(guarded);
            let failure = self.terms().and(escape.condition, is_guarded);
            if failure != Term::FALSE {
                let target =
                    Target { kind: None, site: escape.site, name: self.owner_name(escape.site) };
                let reason = format!("a guarded variable reaches {}", escape.destination).into();
                let (problem, moment) =
                    (Problem::Obstacle { site: escape.site, reason }, Moment::default());
                self.add_goal(Goal {
                    target,
                    problem,
                    failure,
                    is_refutable: false,
                    via: None,
                    path: escape.condition,
                    steps: Steps::default(),
                    moment,
                    view: View::default(),
                });
            }
        }
    }
}
