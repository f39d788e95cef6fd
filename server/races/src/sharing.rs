//! Whether another thread can come between two steps.

use crate::machine::Machine;
use crate::summary::Exposure;
use crate::term::TermId;
use crate::trace::*;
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

    /// Whether they lie in different branches of one choice.
    fn exclude_each_other(&self, first: &Event, second: &Event) -> bool {
        self.conditions(first.guards)
            .any(|ours| self.conditions(second.guards).any(|it| it.contradicts(ours)))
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
        if trace.is_locked_across(first, second)
            || self.is_claimed_across(first, second, changes)
            || self.holds_baton(trace.accesses[second].event.moment)
        {
            return Exposure::Locked;
        }
        let (earlier, later) = (&trace.accesses[first].event, &trace.accesses[second].event);
        let birth = self.birth(earlier.variable);
        let writers = changes.iter().map(|&it| &trace.accesses[it].event);
        let writers: Vec<_> = writers.filter(|it| it.variable == earlier.variable).collect();
        let possible = writers.iter().filter(|it| !trace.exclude_each_other(it, later));
        let rivals = possible.filter(|it| {
            trace.are_concurrent(it.moment, earlier.moment)
                || trace.are_concurrent(it.moment, later.moment)
        });
        let writes_itself = writers.iter().any(|it| it.moment.thread == later.moment.thread);
        let rivals: Vec<_> = rivals.collect();
        // What each round of a loop gets from unseen code may be that round's own.
        let arrival = birth.max(self.arrival(earlier.variable));
        let is_seen = !trace.is_detached(later.moment, birth)
            && ((writes_itself && trace.is_forked_often(later.moment, arrival))
                || rivals.iter().any(|it| !trace.is_detached(it.moment, birth)));
        let cell = self.cell(earlier.variable);
        if is_seen {
            return Exposure::Exposed;
        } else if earlier.flavour == Flavour::IORef {
            return Exposure::Unseen;
        } else if cell.is_none() && self.root.name(self.program.db) != "main" {
            return Exposure::Presumed;
        } else if !rivals.is_empty() || (writes_itself && trace.runs_in_many(later.moment, birth)) {
            return Exposure::Exposed;
        }
        let has_escaped = self.has_escaped(&Event { variable: earlier.variable, ..later.clone() });
        match self.class(earlier.variable) {
            Some(class) if has_escaped || cell.is_some_and(|it| it.doubted.is_some()) => {
                Exposure::ToOtherWriters(
                    class,
                    writers.iter().map(|it| self.site(it.place)).collect(),
                )
            }
            None if has_escaped => Exposure::Exposed,
            _ => Exposure::Private,
        }
    }

    /// Whether the thread's parent took a lock before the fork, which the thread returns afterwards.
    fn holds_baton(&self, step: Moment) -> bool {
        let Some(fork) = self.trace.threads[step.thread].forked else { return false };
        let blocking = |polarity| {
            let holds = self.trace.holds.values().filter(move |it| it.polarity == polarity);
            holds.filter(|it| it.manner != Manner::Passing).filter_map(|it| it.event.as_ref())
        };
        blocking(Polarity::Put).any(|put| {
            put.moment.thread == step.thread
                && put.moment.time > step.time
                && self.cell(put.variable).is_none_or(|it| it.initial != Known::Empty)
                && blocking(Polarity::Take).any(|take| {
                    take.variable == put.variable
                        && take.moment.thread == fork.thread
                        && take.moment.time < fork.time
                })
        })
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
