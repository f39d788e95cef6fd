//! Composition. A function that only changes variables, each in one atomic step, is described to
//! its callers by the classes that it changes. A caller that has read none of them need not run
//! it, and is not summarised again when its body changes.

use haskell::Project;
use haskell::ir::DefId;
use rustc_hash::FxHashSet;
use salsa::Database;

use crate::machine::Machine;
use crate::summary::{Class, summary};
use crate::term::{Term, TermId};
use crate::trace::AccessId;
use crate::vocabulary::Flavour;
use crate::{stale, with_stack};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Footprint {
    /// `None` stands for a variable of no known class.
    changed: FxHashSet<Option<Class>>,
}

#[salsa::tracked(returns(as_ref))]
pub(crate) fn footprint(db: &dyn Database, project: Project, def: DefId) -> Option<Footprint> {
    with_stack(|| summary(db, project, def)).footprint.clone()
}

impl Footprint {
    /// `None` if callers can learn more by running the function.
    pub(crate) fn of(machine: &mut Machine<'_>, changes: &[AccessId]) -> Option<Footprint> {
        let trace = &machine.trace;
        let is_plain = trace.threads.len() == 1
            && trace.cells.is_empty()
            && trace.holds.is_empty()
            && trace.waits.is_empty()
            && trace.claims.is_empty()
            && trace.unfinished.is_empty()
            && !trace.runs_callback;
        let outside = trace.threads.values().next()?.section;
        let claimed = is_plain.then(|| stale::claimed_reads(machine, changes))?;
        let are_atomic = trace.accesses.iter().all(|(id, it)| {
            it.event.flavour == Flavour::TVar
                && it.event.section != outside
                && (it.written.is_some() || claimed.contains(&id))
        });
        if !are_atomic {
            return None;
        }
        let result = machine.canonical(machine.trace.result?);
        let changed = changes.iter().map(|&it| machine.trace.accesses[it].event.variable);
        let composed = machine.trace.composed.iter().flat_map(|it| &it.changed).cloned();
        let changed = changed.map(|it| machine.class(it)).chain(composed).collect();
        says_nothing(machine, result).then_some(Footprint { changed })
    }

    /// Whether it may change a variable that the run has read.
    pub(crate) fn meets_a_read(&self, machine: &Machine<'_>) -> bool {
        let reads = machine.trace.accesses.values().filter(|it| it.written.is_none());
        let mut classes = reads
            .filter(|it| it.event.flavour == Flavour::TVar)
            .map(|it| machine.class(it.event.variable));
        classes.any(|it| it.is_none() || self.changed.contains(&it) || self.changed.contains(&None))
    }
}

/// Whether a result is made only of what unseen code gave, and so names no variable and no read.
fn says_nothing(machine: &Machine<'_>, result: TermId) -> bool {
    machine.terms.parts(result).all(|part| match machine.terms[part] {
        Term::Content(_) | Term::Global(_) => false,
        Term::Unknown => machine.trace.unseen_results.contains(&part),
        _ => true,
    })
}
