//! Infers the order of locks in scopes that take locks as arguments.
//!
//! A scope binds its locks one after another, and each binder's *bounds* relate it to those bound
//! before it. What a scope needs of its parameters becomes their bounds, and so a need of every
//! scope that instantiates them. Without written bounds the least solution follows by propagation
//! alone; where a need can be met in several ways, the ways are searched within a budget.

mod bounds;
mod failures;
mod search;
mod solver;

pub use self::search::solve;
use crate::{Graph, LockId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ScopeId(u32);

impl ScopeId {
    pub fn new(index: usize) -> ScopeId {
        ScopeId(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Scope<'a> {
    /// Indexed by [`LockId`], in the order of binding.
    pub binders: &'a [Binder],
    pub constraints: &'a [Constraint],
    /// What each [`Owner::Link`] stands for, so that constraints do not change when scopes move.
    pub links: &'a [ScopeId],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binder {
    pub role: Role,
    /// Closed under transitivity, these are its whole relation to the locks bound before it.
    pub written: Option<Bounds>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Stands for whatever lock an instance gives it.
    Parameter,
    /// A new lock. It adds no order among those bound before it.
    Local,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub below: Vec<LockId>,
    pub above: Vec<LockId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    /// `held ≺ taken`
    Acquire { held: LockId, taken: LockId },
    /// The last `count` arguments lie within the bounds of their parameters.
    Apply { instance: Instance, count: usize },
    /// The last `count` parameters of the two have the same bounds. Their arguments are
    /// placeholders, numbered past the scope's own locks, that pair them up.
    Equal { left: Instance, right: Instance, count: usize },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub owner: Owner,
    /// Parameters of the owner, ascending, each with the lock that is given for it.
    pub arguments: Vec<(LockId, LockId)>,
}

impl Instance {
    /// A lock without an argument is the scope's own, and stands for itself.
    pub fn argument(&self, parameter: LockId) -> LockId {
        let found = self.arguments.binary_search_by_key(&parameter, |&(key, _)| key);
        found.map_or(parameter, |at| self.arguments[at].1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Own,
    Link(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lock {
    pub scope: ScopeId,
    pub id: LockId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Site {
    Written(Lock),
    Constraint(ScopeId, u32),
}

/// `site` needs `before ≺ after`, which goes back to an acquisition or written bounds at `origin`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Need {
    pub before: Lock,
    pub after: Lock,
    pub site: Site,
    pub origin: Site,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Each need ends where the next begins. `entangled` is every lock on a cycle with them.
    Cycle { needs: Vec<Need>, entangled: Vec<Lock> },
    /// One lock would have to come before itself.
    SameLock(Need),
    /// The written bounds of the later of the two locks rule the need out.
    AgainstWritten(Need),
    /// The other side of an `Equal` has no lock that could give it this bound.
    Unmatched(Need),
}

/// How far the budget went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Complete,
    /// The failures are those of the best attempt; a choice that was not tried might mend them.
    ChoicesLeft,
    /// Not even one attempt was finished. It stopped near this site.
    Unfinished(Option<Site>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    /// One for each fault, leaving out those that follow from another.
    pub failures: Vec<Failure>,
    pub effort: Effort,
    /// Ascending.
    edges: Vec<(ScopeId, LockId, LockId)>,
    lock_counts: Vec<u32>,
}

impl Solution {
    pub fn is_order(&self) -> bool {
        self.failures.is_empty() && self.effort == Effort::Complete
    }

    pub fn graph(&self, scope: ScopeId) -> Graph<()> {
        let mut graph = Graph::with_locks(self.lock_counts[scope.index()] as usize);
        let from = &self.edges[self.edges.partition_point(|edge| edge.0 < scope)..];
        for &(_, before, after) in from.iter().take_while(|edge| edge.0 == scope) {
            graph.require(before, after, ());
        }
        graph
    }

    /// For each binder, the fewest bounds that say all that the order says. None if the scope
    /// has a cycle, or they would take too long to find.
    pub fn bounds(&self, scope: ScopeId) -> Option<Vec<Bounds>> {
        bounds::of(&self.graph(scope))
    }
}
