//! Guarded variables that go where the evaluator does not follow them.

use haskell::ir::Site;
use solver::Term;

use super::unseen::Arguments;
use super::{Escaped, Event, Machine, Origin, Status, Thunk, Ty};
use crate::project::has_hidden_effects;

impl Machine<'_> {
    /// The guarded variables among these arguments go out of sight.
    pub(super) fn escapes(
        &mut self,
        origin: &Origin,
        arguments: &Arguments,
        site: Site,
        destination: &str,
    ) -> Status {
        let status = self.bare_escapes(origin, site, destination);
        let guards_variables = self.annotations.records.iter().any(|it| !it.guarded.is_empty());
        let holds_record = arguments.iter().any(|(value, seen_as)| {
            let own = self.type_of_value(value);
            let ty = self.types.most_informative(*seen_as, own);
            let contents = self.types.contents(ty);
            !self.types.is_code(ty)
                && (contents.guarded_records
                    || contents.unknowns && origin.is_built && guards_variables)
        });
        let event = Event::Escape { site, what: Escaped::Record, destination: destination.into() };
        let records = self.happening(event, Term::from_bool(holds_record));
        self.both(&status, &records)
    }

    pub(crate) fn bare_escapes(
        &mut self,
        origin: &Origin,
        site: Site,
        destination: &str,
    ) -> Status {
        origin.exposed.iter().fold(Status::CLEAN, |status, &variable| {
            let event = Event::Escape {
                site,
                what: Escaped::Variable(variable),
                destination: destination.into(),
            };
            let escape = self.happening(event, Term::TRUE);
            self.both(&status, &escape)
        })
    }

    /// An instance that takes a record apart is explored on its own, but not for a bare variable.
    pub(super) fn escapes_to_instance(&mut self, origin: &Origin, site: Site) -> Status {
        if origin.exposed.is_empty() || !has_hidden_effects(self.program.db, self.program.project) {
            return Status::CLEAN;
        }
        let destination = "an instance that is not followed, and may use `unsafePerformIO`";
        self.bare_escapes(origin, site, destination)
    }

    pub(super) fn lost_to_unsupported(
        &mut self,
        what: Escaped,
        reason: &str,
        site: Site,
        condition: Term,
    ) -> Status {
        let destination = not_followed(reason).into();
        self.happening(Event::Escape { site, what, destination }, condition)
    }

    /// An exception may reach any handler, which gets an arbitrary one.
    pub(crate) fn throwing(&mut self, exception: &Thunk, ty: Ty, site: Site) -> Status {
        let whole = self.reify(exception, ty);
        let destination = "a handler in IO, where it is no longer told apart from unguarded ones";
        let escapes = self.bare_escapes(&whole.origin, site, destination);
        let others = self.keeping(&whole.status, |event| !event.spoils_value());
        self.both(&others.events_only(), &escapes)
    }
}

pub(super) fn not_followed(reason: &str) -> String {
    format!("code that cannot be followed: {reason}")
}
