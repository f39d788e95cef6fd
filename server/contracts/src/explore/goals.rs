//! Applies the invariants to the transactions that were run, and completes every goal with what
//! it may assume.

use haskell::ir::Site;
use solver::Term;

use super::binding::{Assumption, Bound};
use super::heap::cases;
use super::invariants::Subject;
use super::transaction::{Checkpoint, Role};
use super::witness::View;
use super::{Context, Explorer, Goal, Moment, Problem, Scene, Steps, Target};
use crate::evaluate::{Event, Mode, Status, Ty};

/// Fewer branches are cheaper to decide all at once.
const WAYPOINTS_WORTH_PROVING: std::ops::Range<usize> = 5..200;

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
        let (mut shown, is_replay) = (Vec::new(), matches!(self.machine.mode, Mode::Replay { .. }));
        for bound in bound.iter().filter(|_| is_replay) {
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
            for reading in self.evaluate_subject(subject, &checkpoint.heap) {
                let steps = Steps {
                    premises: vec![known, *condition, reading.applies],
                    failures: on_the_way.next().unwrap_or_default(),
                };
                self.rely_on(&reading.truth.status, target, &scene.context, &scene.moment);
                let failure = self.terms().all([
                    known,
                    checkpoint.path,
                    *condition,
                    reading.applies,
                    reading.truth.fails,
                ]);
                let problem = Problem::Invariant { site: reading.site, claim: reading.claim };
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
            let readings = self.evaluate_subject(subject, heap);
            failures.resize(readings.len(), Vec::new());
            for (own, reading) in failures.iter_mut().zip(readings) {
                own.push(self.terms().and(*path, reading.truth.fails));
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
}
