//! What one symbolic run did. Every branch and every thread is in it, in the order of the run.

use haskell::ir::DefId;
use la_arena::{Arena, Idx};
use rustc_hash::FxHashSet;

use crate::footprint::Footprint;
use crate::term::{Condition, Place, TermId};
use crate::vocabulary::Flavour;

pub(crate) type AccessId = Idx<Access>;
pub(crate) type CellId = Idx<Cell>;
pub(crate) type GuardId = Idx<Guard>;
pub(crate) type HoldId = Idx<Hold>;
pub(crate) type ThreadId = Idx<Thread>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Time(pub(crate) u32);

/// What is atomic together: a transaction, or an `MVar` from its take to its put.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Section(pub(crate) Time);

#[derive(Default)]
pub(crate) struct Trace {
    pub(crate) accesses: Arena<Access>,
    pub(crate) cells: Arena<Cell>,
    pub(crate) guards: Arena<Guard>,
    pub(crate) holds: Arena<Hold>,
    pub(crate) threads: Arena<Thread>,
    /// From start to end, the stretches that may run again.
    pub(crate) loops: Vec<(Time, Time)>,
    /// Where a thread waits for another.
    pub(crate) waits: Vec<Moment>,
    /// Writes that a test of the same variable guards, in one transaction.
    pub(crate) claims: Vec<Moment>,
    /// Values that are returned or handed to unseen code.
    pub(crate) uses: Vec<(TermId, Option<GuardId>)>,
    /// What the conditions of each branch look at.
    pub(crate) decisions: Vec<Vec<TermId>>,
    /// The variables of each invariant in a `do` block.
    pub(crate) ties: Vec<Vec<TermId>>,
    pub(crate) stuck: Vec<Stuck>,
    /// The footprints that stood in for callees.
    pub(crate) composed: Vec<Footprint>,
    pub(crate) unseen_results: FxHashSet<TermId>,
    /// Whether it ran an action that a caller may supply: an argument, or part of a transaction.
    pub(crate) runs_callback: bool,
    /// What the function returns, unless it never does.
    pub(crate) result: Option<TermId>,
    pub(crate) skipped: Vec<Skipped>,
    /// Functions of which the run did not see everything.
    pub(crate) unfinished: FxHashSet<DefId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Moment {
    pub(crate) thread: ThreadId,
    pub(crate) time: Time,
}

/// An operation on a variable, with its circumstances.
#[derive(Clone, Debug)]
pub(crate) struct Event {
    /// Canonical.
    pub(crate) variable: TermId,
    pub(crate) flavour: Flavour,
    pub(crate) place: Place,
    pub(crate) moment: Moment,
    pub(crate) section: Section,
    pub(crate) guards: Option<GuardId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Access {
    pub(crate) event: Event,
    /// `None` for a read.
    pub(crate) written: Option<TermId>,
    /// The locks that are held, or may be.
    pub(crate) shelter: Vec<HoldId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Hold {
    /// `None` for the lock that unseen code is presumed to hold.
    pub(crate) event: Option<Event>,
    pub(crate) polarity: Polarity,
    pub(crate) manner: Manner,
    /// Whether the same thread releases it. If not, it is a signal and no lock.
    pub(crate) paired: bool,
    pub(crate) within: Vec<HoldId>,
}

/// The operation that acquires.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Polarity {
    Take,
    Put,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Manner {
    Blocking,
    /// It may fail or be one of several units, so it orders nothing.
    Trying,
    /// Waits for the lock and does not keep it, as `readMVar` does.
    Passing,
    /// A take that may instead be the release of a lock that `put` acquired.
    Ambiguous,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(crate) created: Moment,
    pub(crate) initial: Known,
    /// When it was first changed.
    pub(crate) touched: Option<Time>,
    /// When it first went where the run cannot follow.
    pub(crate) escaped: Option<Time>,
    /// When code first ran that is too deep to follow, and so may have been given it.
    pub(crate) doubted: Option<Time>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Known {
    Empty,
    Full(TermId),
}

/// A condition on the way, and those before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guard {
    pub(crate) condition: Condition,
    pub(crate) earlier: Option<GuardId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Thread {
    pub(crate) forked: Option<Moment>,
    pub(crate) origin: Origin,
    /// For STM operations whose `atomically` is not seen.
    pub(crate) section: Section,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Forked,
    /// Stored, returned or handed to unseen code: any number of threads may run it, at any time.
    Detached,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Calls(u32),
    Steps(u32),
    Accesses(usize),
    Expressions(usize),
}

/// A call that was past a limit, and the locks around it.
#[derive(Clone, Debug)]
pub(crate) struct Skipped {
    pub(crate) callee: DefId,
    pub(crate) call: TermId,
    pub(crate) place: Place,
    pub(crate) limit: Limit,
    pub(crate) within: Vec<HoldId>,
}

/// A transaction of which no path commits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stuck {
    pub(crate) transaction: Place,
    pub(crate) cause: OwnDoing,
}

/// A look at a variable whose content only this transaction can have decided.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OwnDoing {
    pub(crate) variable: TermId,
    pub(crate) look: Place,
    /// `None` where the variable is as it was made, and not yet shared.
    pub(crate) write: Option<Place>,
}

impl Trace {
    pub(crate) fn conditions(&self, last: Option<GuardId>) -> impl Iterator<Item = Condition> {
        std::iter::successors(last, |&it| self.guards[it].earlier)
            .map(|it| self.guards[it].condition)
    }

    /// Whether one acquisition of a lock spans both.
    pub(crate) fn is_locked_across(&self, first: AccessId, second: AccessId) -> bool {
        let later = &self.accesses[second].shelter;
        self.accesses[first].shelter.iter().any(|it| self.holds[*it].paired && later.contains(it))
    }
}
