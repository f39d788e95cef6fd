//! Which variables are guarded, once the whole function is explored, and where they escape.

use solver::Term;

use super::heap::cases;
use super::ownership::Instance;
use super::witness::View;
use super::{Explorer, Goal, Moment, Problem, Scene, Steps, Target};
use crate::evaluate::Escaped;

impl Explorer<'_> {
    /// Settles which of the variables made here are fields, and of which records.
    pub(super) fn kinds(&mut self, is_in_force: impl Fn(&Instance) -> bool) -> Term {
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

    /// The kinds that a variable is known to have at some point.
    pub(super) fn kinds_of(&mut self, variable: Term) -> Vec<usize> {
        if variable.as_bool().is_some() {
            return Vec::new();
        }
        let own = self.machine.identity(variable).kind;
        let guarded = self.found.instances.iter().flat_map(|it| &it.variables);
        let kinds = guarded.filter(|it| it.0 == variable).map(|it| it.2).chain([own]);
        let terms = &self.machine.theory.terms;
        kinds.filter_map(|it| usize::try_from(terms.as_number(it)?).ok()).collect()
    }

    pub(super) fn is_guarded(
        &mut self,
        variable: Term,
        is_in_force: impl Fn(&Instance) -> bool,
    ) -> bool {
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

    pub(super) fn variables_touched(&mut self, scene: &Scene) -> Vec<Term> {
        scene
            .accesses
            .iter()
            .flat_map(|it| cases(&mut self.machine, it.variable))
            .map(|(_, it)| it)
            .collect()
    }

    pub(super) fn touches_guarded(&mut self, scene: &Scene) -> bool {
        let mut touched = self.variables_touched(scene).into_iter();
        scene.is_blind || touched.any(|it| self.is_guarded(it, |own| own.binds(scene)))
    }

    pub(super) fn judge_escapes(&mut self) {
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
