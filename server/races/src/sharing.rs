//! Whether another thread can come between two steps.

use crate::machine::Machine;
use crate::summary::Exposure;
use crate::term::TermId;
use crate::trace::{AccessId, Event, Moment, Origin, ThreadId, Time, Trace};
use crate::vocabulary::Flavour;

impl Trace {
    /// A moment, the fork of its thread, the fork of that one's, and so on.
    fn ancestry(&self, moment: Moment) -> impl Iterator<Item = Moment> {
        std::iter::successors(Some(moment), |it| self.threads[it.thread].forked)
    }

    fn waits_between(&self, thread: ThreadId, from: Time, to: Time) -> bool {
        self.waits.iter().any(|it| it.thread == thread && from < it.time && it.time < to)
    }

    fn is_detached(&self, moment: Moment, since: Time) -> bool {
        let mut threads = self.ancestry(moment).map(|it| self.threads[it.thread]);
        threads
            .any(|it| it.origin == Origin::Detached && it.forked.is_some_and(|it| it.time > since))
    }

    /// Whether the thread is forked in a loop that began after `since` and does not wait for it.
    fn is_forked_often(&self, moment: Moment, since: Time) -> bool {
        self.ancestry(moment).skip(1).any(|fork| {
            self.loops.iter().any(|&(start, end)| {
                since < start
                    && (start..end).contains(&fork.time)
                    && !self.waits_between(fork.thread, fork.time, end)
            })
        })
    }

    /// Whether several threads may run this step on what was made at `since`.
    pub(crate) fn runs_in_many(&self, moment: Moment, since: Time) -> bool {
        self.is_detached(moment, since) || self.is_forked_often(moment, since)
    }

    /// A thread that waits after a fork is taken to have waited for that thread.
    pub(crate) fn are_concurrent(&self, first: Moment, second: Moment) -> bool {
        let common = self.ancestry(first).find_map(|ours| {
            let theirs = self.ancestry(second).find(|it| it.thread == ours.thread)?;
            Some(if ours.time < theirs.time {
                (first, ours, theirs)
            } else {
                (second, theirs, ours)
            })
        });
        common.is_some_and(|(step, earlier, later)| {
            step.thread != earlier.thread
                && (self.is_detached(step, Time(earlier.time.0 - 1))
                    || !self.waits_between(earlier.thread, earlier.time, later.time))
        })
    }
}

impl Machine<'_> {
    /// When the variable was made, or the start of the run.
    pub(crate) fn birth(&self, variable: TermId) -> Time {
        self.cell(variable).map_or(Time(0), |cell| cell.created.time)
    }

    /// Whether code that the run did not see can reach the variable at this step.
    pub(crate) fn has_escaped(&self, event: &Event) -> bool {
        let Some(cell) = self.cell(event.variable) else { return true };
        let in_one_loop = |escape: Time| {
            self.trace.loops.iter().any(|&(start, end)| {
                cell.created.time < start && start < event.moment.time && escape < end
            })
        };
        cell.escaped.is_some_and(|escape| {
            escape < event.moment.time
                || event.moment.thread != cell.created.thread
                || in_one_loop(escape)
        })
    }

    /// Whether `first`'s variable can change before `second`. `changes` are the run's writes.
    pub(crate) fn exposure(
        &self,
        first: AccessId,
        second: AccessId,
        changes: &[AccessId],
    ) -> Exposure {
        let trace = &self.trace;
        if trace.is_locked_across(first, second) || self.is_claimed_across(first, second, changes) {
            return Exposure::Locked;
        }
        let (earlier, later) = (&trace.accesses[first].event, &trace.accesses[second].event);
        let birth = self.birth(earlier.variable);
        let writers = changes.iter().map(|&it| &trace.accesses[it].event);
        let writers: Vec<_> = writers.filter(|it| it.variable == earlier.variable).collect();
        let mut rivals = writers.iter().filter(|it| {
            trace.are_concurrent(it.moment, earlier.moment)
                || trace.are_concurrent(it.moment, later.moment)
        });
        let writes_itself = writers.iter().any(|it| it.moment.thread == later.moment.thread);
        if earlier.flavour == Flavour::IORef {
            let is_seen = !trace.is_detached(later.moment, birth)
                && (trace.is_forked_often(later.moment, birth)
                    || rivals.any(|it| !trace.is_detached(it.moment, birth)));
            return if is_seen { Exposure::Exposed } else { Exposure::Private };
        }
        let runs_once =
            self.cell(earlier.variable).is_some() || self.root.name(self.program.db) == "main";
        if !runs_once
            || rivals.next().is_some()
            || (writes_itself && trace.runs_in_many(later.moment, birth))
        {
            return Exposure::Exposed;
        }
        if !self.has_escaped(&Event { variable: earlier.variable, ..later.clone() }) {
            return Exposure::Private;
        }
        match self.class(earlier.variable) {
            Some(class) => Exposure::ToOtherWriters(
                class,
                writers.iter().map(|it| self.site(it.place)).collect(),
            ),
            None => Exposure::Exposed,
        }
    }

    /// A lock made by hand: one transaction tests and sets a flag before, and one resets it after.
    fn is_claimed_across(&self, first: AccessId, second: AccessId, changes: &[AccessId]) -> bool {
        let event = |access: AccessId| &self.trace.accesses[access].event;
        let (first, second) = (event(first), event(second));
        let flags = changes.iter().map(|&it| event(it));
        let flags: Vec<_> = flags
            .filter(|it| it.moment.thread == first.moment.thread && it.flavour == Flavour::TVar)
            .collect();
        flags.iter().any(|claim| {
            claim.section.0 <= first.section.0
                && claim.variable != first.variable
                && self.trace.claims.contains(&claim.moment)
                && flags
                    .iter()
                    .any(|it| it.variable == claim.variable && it.section.0 >= second.section.0)
        })
    }
}
