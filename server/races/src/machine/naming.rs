//! What a variable is called: by the user, and from one summary to another.

use haskell::ir::Name;

use super::Machine;
use crate::summary::Class;
use crate::term::{Slot, Term, TermId};

impl Machine<'_> {
    /// The record that holds a canonical variable, and the field.
    pub(crate) fn home(&self, variable: TermId) -> Option<(TermId, Slot)> {
        match &self.terms[variable] {
            Term::Field(record, label) => {
                let owner = self.owners.get(&variable).copied();
                Some((*record, Slot { owner, label: label.clone() }))
            }
            _ => self.cell(variable)?.home.clone(),
        }
    }

    pub(crate) fn class(&self, mut variable: TermId) -> Option<Class> {
        let mut wrapper = None;
        loop {
            if let Term::Global(def) = self.terms[variable] {
                return Some(Class::Global(def));
            }
            let Some((record, slot)) = self.home(variable) else { return wrapper };
            if slot.owner.is_some_and(|it| self.program.is_library(it.file(self.program.db))) {
                return wrapper;
            }
            // A wrapper such as `newtype Lock` is known by the field that holds the wrapper.
            let data = slot.owner.and_then(|it| self.data_type(it));
            if !data
                .is_some_and(|it| matches!(&it.constructors[..], [only] if only.fields.len() == 1))
            {
                return Some(Class::Field(slot));
            }
            wrapper = wrapper.or((!slot.label.contains('#')).then_some(Class::Field(slot)));
            variable = record;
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
            Some(Class::Field(slot)) => Some(slot.label),
            None => None,
        };
        let bound = self.names.get(&variable).cloned();
        match label {
            Some(label) if self.cell(variable).is_none() && !label.contains('#') => label,
            _ => bound.or(label).unwrap_or_else(|| "the variable".into()),
        }
    }

    /// With its record, as in `goods giver`, where that tells two locks of one field apart.
    pub(crate) fn full_name(&self, variable: TermId) -> Name {
        match self.home(variable) {
            Some((record, slot))
                if !slot.label.contains('#')
                    && let Some(record) = self.names.get(&record) =>
            {
                format!("{} {record}", slot.label).into()
            }
            _ => self.name(variable),
        }
    }
}
