//! Which invariants bind a transaction, and what may be assumed of them.

use haskell::ir::Name;
use solver::Term;

use super::heap::{Extent, cases};
use super::invariants::Subject;
use super::transaction::{Checkpoint, Role};
use super::{Explorer, Heap, Scene};
use crate::evaluate::{Key, Origin, Thunk, Ty, Value};

/// A subject, and when its invariants are in force.
pub(super) struct Bound {
    pub(super) subject: Subject,
    pub(super) condition: Term,
    /// No goal from before this moment may assume them.
    pub(super) since: u32,
    pub(super) is_checked: bool,
}

/// Something true from a moment on.
#[derive(Clone, Copy)]
pub(super) struct Assumption {
    pub(super) since: u32,
    pub(super) claim: Term,
}

impl Explorer<'_> {
    /// Every record that exists satisfies its invariants in some state, which says something of
    /// the fields that are not variables.
    pub(super) fn assumptions_on_records(&mut self) -> Vec<Assumption> {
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
    pub(super) fn bound_subjects(&mut self, scene: &Scene) -> Vec<Bound> {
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
            let readings = self.evaluate_subject(&bound.subject, &scene.start);
            invariants.extend(readings.into_iter().map(|it| (variables.clone(), it.claim)));
        }
        invariants
    }

    fn cases_in(&mut self, subject: &Subject) -> Vec<Term> {
        let variables = self.variables_in(subject).into_iter();
        variables.flat_map(|(it, _)| cases(&mut self.machine, it)).map(|(_, it)| it).collect()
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

    pub(super) fn assume(&mut self, bound: &[Bound], checkpoint: &Checkpoint) -> Vec<Assumption> {
        let mut assumptions = Vec::new();
        for Bound { subject, condition, since, .. } in bound {
            for reading in self.evaluate_subject(subject, &checkpoint.heap) {
                let is_on = self.switch(reading.site);
                let applies =
                    self.terms().all([checkpoint.path, *condition, reading.applies, is_on]);
                assumptions.push(Assumption {
                    since: *since,
                    claim: self.terms().implies(applies, reading.truth.assumed),
                });
            }
        }
        assumptions
    }
}
