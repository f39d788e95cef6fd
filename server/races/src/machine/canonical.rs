//! Evaluation throughout, after which terms can be compared by their ids.

use super::Machine;
use crate::term::{Alternative, Condition, Term, TermId};
use crate::with_stack;

impl Machine<'_> {
    /// Evaluated throughout and free of places, so that two spellings of a value are one term.
    pub(crate) fn canonical(&mut self, term: TermId) -> TermId {
        if let Some(known) = self.terms.notes(term).canonical {
            return known;
        }
        let reduced = self.reduce(term);
        let known = self.terms.notes(reduced).canonical;
        let canonical = known.unwrap_or_else(|| with_stack(|| self.canonical_parts(reduced)));
        let mut name = None;
        for spelling in [canonical, reduced, term] {
            let notes = self.terms.notes_mut(spelling);
            notes.canonical = Some(canonical);
            name = name.or(notes.name);
        }
        self.terms.notes_mut(canonical).name = name;
        if let Some(&owner) = self.owners.get(&reduced) {
            self.owners.insert(canonical, owner);
        }
        canonical
    }

    fn canonical_parts(&mut self, term: TermId) -> TermId {
        if let (Term::Lambda(_), _) = self.terms.spine(term) {
            let parameter = self.terms.named("\\");
            let body = self.terms.call(term, &[parameter]);
            let body = self.canonical(body);
            return self.terms.applied(parameter, &[body]);
        }
        let canonical = match self.terms[term] {
            Term::Named(name, _) => Term::Named(name, None),
            Term::TooDeep(def, _) => Term::Global(def),
            Term::Apply(head, arguments) => Term::Apply(
                self.canonical(head),
                self.map(arguments, |this, &it| this.canonical(it)),
            ),
            Term::Field(record, label) => Term::Field(self.canonical(record), label),
            Term::Update(record, fields) => Term::Update(
                self.canonical(record),
                self.map(fields, |this, &(label, it)| (label, this.canonical(it))),
            ),
            Term::Choice(alternatives) => {
                let canonical = self.map(alternatives, |this, it| Alternative {
                    conditions: this.map(it.conditions, |this, &it| this.canonical_condition(it)),
                    value: this.canonical(it.value),
                });
                return self.terms.choice(canonical);
            }
            _ => return term,
        };
        self.terms.add(canonical)
    }

    pub(crate) fn canonical_condition(&mut self, condition: Condition) -> Condition {
        Condition { subject: self.canonical(condition.subject), ..condition }
    }
}
