//! What may happen on the way to a value, and under which conditions.

use std::rc::Rc;

use haskell::ir::{Name, Site};
use prover::FunctionId;
use rustc_hash::FxHashMap;
use solver::Term;

use super::records::Construction;
use super::value::Symbolic;
use super::{Evaluated, Machine, Ty, Value};

#[derive(Clone, Default)]
pub(crate) struct Status(Option<Rc<Conditions>>);

struct Conditions {
    passes: Term,
    loops: Term,
    events: Vec<(EventId, Term)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct EventId(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Event {
    Crash {
        site: Site,
        reason: Name,
    },
    /// A call breaks its callee's contract, in the part that `claim` words.
    Precondition {
        site: Site,
        callee: Name,
        claim: Name,
    },
    /// Code that has no meaning here, and so may do anything.
    Unsupported {
        site: Site,
        reason: Name,
    },
    /// A record without variables is built with fields that break this invariant of its.
    BadConstruction {
        site: Site,
        record: Name,
        invariant: Site,
    },
    /// A record's variables cannot be shown to be its own.
    Sharing {
        site: Site,
        record: Name,
    },
    /// A record with an invariant is made without its constructor.
    Forged {
        site: Site,
        record: Name,
    },
    /// Stands for the faults of a function that was passed as a template.
    InnerFault,

    /// A call that has a precondition is evaluated.
    Owes {
        site: Site,
        callee: Name,
    },
    Builds {
        site: Site,
        record: Name,
    },
    Escape {
        site: Site,
        what: Escaped,
        destination: Name,
    },
    /// A parameter is passed a variable that may be guarded, which its callers answer for.
    Lends,
    /// A proof that gets here trusts this name.
    Leans {
        site: Site,
        name: Name,
    },
    /// The contract being proved, of a call that is smaller than the one it is proved for.
    Hypothesis(Term),
    Recursion {
        function: FunctionId,
        arguments: Vec<Term>,
    },

    // These index the lists of [`Events`].
    Construction(usize),
    Opened(usize),
    Handed(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Escaped {
    /// It matters only if the variable is guarded.
    Variable(Term),
    Record,
    /// Whatever an instance that cannot be told hands out.
    FromInstance,
}

impl Escaped {
    pub(crate) fn variable(&self) -> Option<Term> {
        match *self {
            Escaped::Variable(variable) => Some(variable),
            Escaped::Record | Escaped::FromInstance => None,
        }
    }
}

impl Event {
    pub(crate) fn is_fault(&self) -> bool {
        self.spoils_value()
            || matches!(
                self,
                Event::Precondition { .. }
                    | Event::BadConstruction { .. }
                    | Event::Sharing { .. }
                    | Event::Forged { .. }
            )
    }

    /// Whether the value may be missing where this happens.
    pub(crate) fn spoils_value(&self) -> bool {
        matches!(self, Event::Crash { .. } | Event::Unsupported { .. } | Event::InnerFault)
    }

    /// Whether it tells something that a proof may use or must know, and asks nothing.
    pub(crate) fn is_informative(&self) -> bool {
        matches!(
            self,
            Event::Leans { .. } | Event::Hypothesis(_) | Event::Recursion { .. } | Event::Opened(_)
        )
    }

    pub(super) fn site_mut(&mut self) -> Option<&mut Site> {
        match self {
            Event::Crash { site, .. }
            | Event::Precondition { site, .. }
            | Event::Unsupported { site, .. }
            | Event::BadConstruction { site, .. }
            | Event::Sharing { site, .. }
            | Event::Forged { site, .. }
            | Event::Owes { site, .. }
            | Event::Builds { site, .. }
            | Event::Escape { site, .. }
            | Event::Leans { site, .. } => Some(site),
            _ => None,
        }
    }
}

/// A function or an action that goes where the evaluator does not follow it.
#[derive(Clone)]
pub(crate) struct Handed {
    pub(crate) value: Value,
    pub(crate) ty: Ty,
    /// Unseen code has it.
    pub(crate) is_given_away: bool,
}

#[derive(Default)]
pub(crate) struct Events {
    all: Vec<Event>,
    ids: FxHashMap<Event, EventId>,
    pub(crate) constructions: Vec<Construction>,
    /// The records with an invariant that have been taken apart.
    pub(crate) opened: Vec<Rc<Symbolic>>,
    pub(crate) handed: Vec<Handed>,
}

impl Events {
    pub(crate) fn get(&self, id: EventId) -> &Event {
        &self.all[id.0 as usize]
    }

    pub(crate) fn id(&mut self, event: Event) -> EventId {
        *self.ids.entry(event).or_insert_with_key(|event| {
            self.all.push(event.clone());
            EventId(self.all.len() as u32 - 1)
        })
    }
}

impl Status {
    pub(crate) const CLEAN: Status = Status(None);

    pub(crate) fn new(passes: Term, loops: Term, events: Vec<(EventId, Term)>) -> Status {
        let is_clean = passes == Term::TRUE && loops == Term::FALSE && events.is_empty();
        Status((!is_clean).then(|| Rc::new(Conditions { passes, loops, events })))
    }

    pub(crate) fn passing(passes: Term) -> Status {
        Status::new(passes, Term::FALSE, Vec::new())
    }

    pub(crate) fn diverging() -> Status {
        Status::new(Term::FALSE, Term::TRUE, Vec::new())
    }

    /// Holds wherever evaluation really gives a value, and so may be assumed after it.
    pub(crate) fn passes(&self) -> Term {
        self.0.as_ref().map_or(Term::TRUE, |it| it.passes)
    }

    /// Holds wherever evaluation really diverges.
    pub(crate) fn loops(&self) -> Term {
        self.0.as_ref().map_or(Term::FALSE, |it| it.loops)
    }

    /// Each condition holds wherever its event really happens.
    pub(crate) fn events(&self) -> &[(EventId, Term)] {
        self.0.as_ref().map_or(&[], |it| &it.events)
    }

    /// Its events, with nothing said of whether it returns.
    pub(crate) fn events_only(&self) -> Status {
        Status::new(Term::TRUE, Term::FALSE, self.events().to_vec())
    }

    /// The status of something that may be evaluated, or may not.
    pub(crate) fn perhaps(&self) -> Status {
        match self.passes() {
            Term::TRUE => self.clone(),
            _ => Status::new(Term::TRUE, self.loops(), self.events().to_vec()),
        }
    }
}

impl Machine<'_> {
    pub(crate) fn happening(&mut self, event: Event, mut condition: Term) -> Status {
        // What is not understood is never seen to fail, so no counterexample may rest on it.
        if matches!(event, Event::Unsupported { .. }) && !self.is_proving() {
            let fails = self.fresh(solver::Sort::Bool);
            condition = self.terms().and(condition, fails);
        }
        let events = (condition != Term::FALSE).then(|| (self.events.id(event), condition));
        Status::new(Term::TRUE, Term::FALSE, events.into_iter().collect())
    }

    pub(crate) fn crashing_if(&mut self, condition: Term, site: Site, reason: &str) -> Status {
        let crash = self.happening(Event::Crash { site, reason: reason.into() }, condition);
        Status::new(self.terms().not(condition), Term::FALSE, crash.events().to_vec())
    }

    pub(crate) fn crash(&mut self, site: Site, reason: &str) -> Evaluated {
        Evaluated { value: Value::Absent, status: self.crashing_if(Term::TRUE, site, reason) }
    }

    pub(crate) fn then(&mut self, first: &Status, second: &Status) -> Status {
        if first.0.is_none() {
            return second.clone();
        }
        let reached = self.restricted(first.passes(), second, second.passes());
        self.both(first, &reached)
    }

    /// Two evaluations, neither of which waits for the other.
    pub(crate) fn both(&mut self, first: &Status, second: &Status) -> Status {
        match (&first.0, &second.0) {
            (None, _) => second.clone(),
            (_, None) => first.clone(),
            _ => {
                let passes = self.terms().and(first.passes(), second.passes());
                self.united(first, second, passes)
            }
        }
    }

    pub(crate) fn either(&mut self, condition: Term, yes: &Status, no: &Status) -> Status {
        if yes.0.is_none() && no.0.is_none() {
            return Status::CLEAN;
        }
        let otherwise = self.terms().not(condition);
        let passes = self.terms().ite(condition, yes.passes(), no.passes());
        let (yes, no) =
            (self.restricted(condition, yes, passes), self.restricted(otherwise, no, passes));
        self.united(&yes, &no, passes)
    }

    /// The status of an evaluation that takes place only where `condition` holds.
    pub(crate) fn only_if(&mut self, condition: Term, status: &Status) -> Status {
        self.either(condition, status, &Status::CLEAN)
    }

    fn restricted(&mut self, condition: Term, status: &Status, passes: Term) -> Status {
        let terms = self.terms();
        let events = status.events().iter().map(|&(id, it)| (id, terms.and(condition, it)));
        let events = events.filter(|&(_, it)| it != Term::FALSE).collect();
        Status::new(passes, terms.and(condition, status.loops()), events)
    }

    fn united(&mut self, first: &Status, second: &Status, passes: Term) -> Status {
        let terms = self.terms();
        let mut events = first.events().to_vec();
        for &(id, condition) in second.events() {
            match events.iter_mut().find(|(other, _)| *other == id) {
                Some((_, earlier)) => *earlier = terms.or(*earlier, condition),
                None => events.push((id, condition)),
            }
        }
        Status::new(passes, terms.or(first.loops(), second.loops()), events)
    }

    pub(crate) fn keeping(&self, status: &Status, keep: impl Fn(&Event) -> bool) -> Status {
        let events = status.events().iter().copied().filter(|&(id, _)| keep(self.events.get(id)));
        Status::new(status.passes(), status.loops(), events.collect())
    }

    /// The condition under which one of the chosen events may happen.
    pub(crate) fn when(&mut self, status: &Status, is_chosen: impl Fn(&Event) -> bool) -> Term {
        let chosen = self.keeping(status, is_chosen);
        self.terms().any(chosen.events().iter().map(|&(_, condition)| condition))
    }

    /// Where this holds, evaluation certainly gives a value.
    pub(crate) fn surely_returns(&mut self, status: &Status) -> Term {
        let spoiled = self.when(status, Event::spoils_value);
        let doubtful = self.terms().or(spoiled, status.loops());
        self.terms().not(doubtful)
    }
}
