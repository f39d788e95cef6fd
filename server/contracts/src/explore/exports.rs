//! What a module that hides the constructor of a record gives to users whose code is not there.

use base::ObligationKind;
use haskell::Program;
use haskell::ir::{ConstructorId, Site};
use solver::Term;

use super::heap::cases;
use super::{Escape, Explorer, Root, Target};
use crate::evaluate::Escaped;
use crate::project::is_used_elsewhere;

/// Where a bare variable goes that is exported, and that no checked module takes.
pub(crate) const UNSEEN_USERS: &str =
    "the users of this module, who are not checked and can write it without the hidden constructor";

impl Explorer<'_> {
    /// A library runs none of its actions, so each stands for the transactions of its users.
    pub(super) fn as_exported_action(&self) -> Option<Target> {
        let (def, records) = (self.root.def(), &self.machine.annotations.records);
        let is_own = matches!(self.root, Root::Function(_))
            && records.iter().any(|it| self.is_hidden_here(it.constructor))
            && self.machine.program.is_exported(def);
        let site = Site::Definition(def);
        is_own.then(|| Target {
            kind: Some(ObligationKind::Transaction),
            site,
            name: self.owner_name(site),
        })
    }

    fn is_hidden_here(&self, constructor: ConstructorId) -> bool {
        let program = self.machine.program;
        constructor.data.file(program.db) == self.root.def().file(program.db)
            && !program.is_constructor_exported(constructor)
    }

    /// Where other modules call the function, they are taken for all of its users.
    pub(super) fn export_returned_variables(&mut self) {
        let (Program { db, project }, def) = (self.machine.program, self.root.def());
        if self.found.returned.is_empty()
            || self.as_exported_action().is_none()
            || is_used_elsewhere(db, project, def)
        {
            return;
        }
        for returned in self.found.returned.clone() {
            for (condition, variable) in cases(&mut self.machine, returned) {
                if self.may_be_hidden_field(variable) {
                    self.found.escapes.push(Escape {
                        site: Site::Definition(def),
                        what: Escaped::Variable(variable),
                        destination: UNSEEN_USERS.into(),
                        condition,
                    });
                }
            }
        }
    }

    fn may_be_hidden_field(&mut self, variable: Term) -> bool {
        let (kinds, annotations) = (self.kinds_of(variable), self.machine.annotations);
        let mut fields = kinds.into_iter().filter_map(|it| annotations.field_of_kind(it));
        fields.any(|(constructor, _)| self.is_hidden_here(constructor)) || self.is_untold(variable)
    }
}
