//! What a variable is called: by the user, and from one summary to another.

use haskell::ir::Name;

use super::Machine;
use crate::summary::Class;
use crate::term::{Slot, Term, TermId};

impl<'run> Machine<'run> {
    /// The record that holds a canonical variable, and the field.
    pub(crate) fn home(&self, variable: TermId) -> Option<(TermId, Slot<'run>)> {
        match self.terms[variable] {
            Term::Field(record, label) => {
                Some((record, Slot { owner: self.owners.get(&variable).copied(), label }))
            }
            Term::Cell(cell) => self.homes.get(cell).copied(),
            _ => None,
        }
    }

    pub(crate) fn class(&self, mut variable: TermId) -> Option<Class> {
        let mut field = None;
        while let Some((record, slot)) = self.home(variable) {
            if slot.owner.is_some_and(|it| self.is_library_type(it)) {
                break;
            }
            // A wrapper such as `newtype Lock` is known by the field that holds the wrapper.
            let data = slot.owner.and_then(|it| self.data_type(it));
            if !data
                .is_some_and(|it| matches!(&it.constructors[..], [only] if only.fields.len() == 1))
            {
                field = Some(slot);
                break;
            }
            field = field.or(slot.is_labelled().then_some(slot));
            variable = record;
        }
        match self.terms[variable] {
            Term::Global(def) => Some(Class::Global(def)),
            _ => field.map(|Slot { owner, label }| Class::Field { owner, label: label.into() }),
        }
    }

    /// Whether a caller can choose which variable it is, as it cannot one that was read or made.
    pub(crate) fn is_from_arguments(&self, mut variable: TermId) -> bool {
        while let Term::Field(record, _) = self.terms[variable] {
            variable = record;
        }
        !matches!(self.terms[variable], Term::Cell(_) | Term::Content(_))
    }

    pub(crate) fn name(&self, variable: TermId) -> Name {
        let label = match self.class(variable) {
            Some(Class::Global(def)) => Some(def.name(self.program.db).clone()),
            Some(Class::Field { label, .. }) => Some(label),
            None => None,
        };
        let bound = self.terms.notes(variable).name.cloned();
        match label {
            Some(label) if self.cell(variable).is_none() && !label.contains('#') => label,
            _ => bound.or(label).unwrap_or_else(|| "the variable".into()),
        }
    }

    /// With its record, as in `goods giver`, where that tells two locks of one field apart.
    pub(crate) fn full_name(&self, variable: TermId) -> Name {
        match self.home(variable) {
            Some((record, slot))
                if slot.is_labelled()
                    && let Some(record) = self.terms.notes(record).name =>
            {
                format!("{} {record}", slot.label).into()
            }
            _ => self.name(variable),
        }
    }
}
