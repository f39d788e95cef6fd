//! Explores once for many sets of invariants: each is assumed only under a switch of its own.

use haskell::ir::{Annotation, Root as BodyRoot, Site};
use rustc_hash::FxHashMap;
use solver::{Sort, Term, TermMap};

use super::invariants::Subject;
use super::{Explorer, Exposes, Goal, Heap, Root};
use crate::evaluate::{Key, Machine, Origin, Truth};

impl<'a> Explorer<'a> {
    pub(crate) fn explore_with_switches(
        machine: Machine<'a>,
        root: Root,
        exposes: Exposes<'a>,
    ) -> Explorer<'a> {
        Explorer { switches: Some(FxHashMap::default()), ..Explorer::new(machine, root, exposes) }
            .run()
    }

    pub(super) fn switch(&mut self, invariant: Site) -> Term {
        let Some(switches) = &mut self.switches else { return Term::TRUE };
        *switches.entry(invariant).or_insert_with(|| self.machine.terms().new_variable(Sort::Bool))
    }

    /// What to substitute in a goal, so that it assumes just these invariants.
    pub(crate) fn setting(&self, is_assumed: impl Fn(Site) -> bool) -> TermMap {
        let switches = self.switches.iter().flatten();
        switches.map(|(&site, &switch)| (switch, Term::from_bool(is_assumed(site)))).collect()
    }

    /// What the one variable that `invariant` names holds before and after the step of a goal.
    pub(crate) fn contents(&mut self, goal: &Goal, invariant: Site) -> [Option<Term>; 2] {
        let position = match &self.machine.program.body(invariant.owner()).root {
            BodyRoot::Annotation(Annotation::RecordInvariant { constructor, fields, .. }) => {
                let record = self.machine.annotations.record(*constructor);
                record.and_then(|it| it.guarded.iter().position(|&it| it == fields[0].0))
            }
            _ => Some(0),
        };
        let variable = position.and_then(|it| goal.view.variables.get(it));
        [&goal.view.before, &goal.view.after].map(|heap| {
            let &(variable, ty) = variable?;
            let content = heap.as_ref()?.read(&mut self.machine, variable, ty);
            Some(self.machine.reify(&content, ty).term)
        })
    }

    /// The invariants over top-level variables, and those that the code explored brings into
    /// force, all in one arbitrary state.
    pub(crate) fn truths(&mut self) -> Vec<(Site, Truth)> {
        let globals = 0..self.machine.annotations.globals.len();
        let mut subjects: Vec<_> = globals.map(Subject::Global).collect();
        for instance in self.found.instances.clone() {
            subjects.push(match instance.subject {
                Subject::Record { ty, .. } => {
                    let value = self.machine.input_from(ty, Key::ROOT, Origin::default());
                    Subject::Record { value, ty }
                }
                ref block => block.clone(),
            });
        }
        let heap = Heap::arbitrary(&self.machine, Key::ROOT.with("any state"));
        let mut truths: Vec<(Site, Truth)> = Vec::new();
        for subject in subjects {
            for reading in self.exactly(|it| it.evaluate_subject(&subject, &heap)) {
                if truths.iter().all(|(site, _)| *site != reading.site) {
                    let Truth { assumed, fails, status } = reading.truth;
                    let assumed = self.terms().implies(reading.applies, assumed);
                    let fails = self.terms().and(reading.applies, fails);
                    truths.push((reading.site, Truth { assumed, fails, status }));
                }
            }
        }
        truths
    }
}
