//! One attempt at a solution: propagates every need, and decides each choice as it is told to.
//!
//! An edge is a bound of whichever of its ends is bound later. Inferred binders gain edges;
//! a need of a written one is passed on to its bounds.

mod choices;

use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashSet;

use self::choices::{Choice, Decision};
use super::search::{Budget, OutOfBudget};
use super::{Binder, Constraint, Failure, Instance, Lock, Need, Owner, Role, Scope, ScopeId, Site};
use crate::LockId;

/// The locks of all scopes, numbered through. Within a scope, a later binder has a greater number.
pub(super) type Node = u32;
pub(super) type ReasonId = u32;
/// `(before, after)`
type Pair = (Node, Node);
type Step<T = ()> = Result<T, OutOfBudget>;

/// What storing a fact costs, in steps, so that the budget bounds memory too.
const STORE: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Side {
    Below,
    Above,
}

impl Side {
    const BOTH: [Side; 2] = [Side::Below, Side::Above];

    fn opposite(self) -> Side {
        Side::BOTH[1 - self as usize]
    }

    /// Says that `other` lies on this side of `node`.
    fn pair(self, node: Node, other: Node) -> Pair {
        if self == Side::Below { (other, node) } else { (node, other) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Reason {
    pub(super) site: Site,
    pub(super) origin: Site,
    pub(super) premises: [Option<ReasonId>; 2],
    /// The position in the trail of the choice that was made here.
    pub(super) choice: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Fact {
    pub(super) pair: Pair,
    pub(super) reason: ReasonId,
}

/// Another lock, and why it is related to the one at hand.
type Neighbour = (Node, ReasonId);

#[derive(Default)]
struct Relations {
    /// Locks on this side that were bound earlier.
    bounds: Vec<Neighbour>,
    /// Locks on this side that were bound later.
    dependents: Vec<Neighbour>,
    /// The locks whose walk to this side has come here.
    walkers: Vec<Neighbour>,
}

struct State<'a> {
    lock: Lock,
    binder: &'a Binder,
    sides: [Relations; 2],
    uses: Vec<Use<'a>>,
    /// The last search that reached it, from each side.
    seen: [u32; 2],
}

/// A constraint that mentions a parameter, and so must hear of each of its bounds.
#[derive(Clone, Copy)]
struct Use<'a> {
    scope: ScopeId,
    constraint: u32,
    instance: &'a Instance,
    equal_to: Option<&'a Instance>,
}

pub(super) struct Solver<'a, 'run> {
    scopes: &'a [Scope<'a>],
    budget: &'run mut Budget<'a>,
    first_nodes: Vec<Node>,
    nodes: Vec<State<'a>>,
    /// Pairs that are edges, or are known to follow from them.
    known: FxHashSet<Pair>,
    walked: FxHashSet<(Node, Node, Side)>,
    needs: VecDeque<Fact>,
    walks: Vec<(Node, Side, Neighbour)>,
    /// The two ends of paths through later locks.
    shortcuts: Vec<Fact>,
    choices: VecDeque<Choice>,
    searches: u32,
    pub(super) reasons: Vec<Reason>,
    /// Every edge but the shortcuts.
    pub(super) edges: Vec<Fact>,
    pub(super) trail: Vec<Decision>,
    /// All failures but cycles, which are read off the edges at the end.
    pub(super) refusals: Vec<(Failure, Fact)>,
}

impl<'a, 'run> Solver<'a, 'run> {
    pub(super) fn new(scopes: &'a [Scope<'a>], budget: &'run mut Budget<'a>) -> Self {
        let mut first_nodes = Vec::with_capacity(scopes.len());
        let mut nodes = Vec::with_capacity(scopes.iter().map(|it| it.binders.len()).sum());
        for (index, scope) in scopes.iter().enumerate() {
            first_nodes.push(nodes.len() as Node);
            nodes.extend(scope.binders.iter().enumerate().map(|(id, binder)| State {
                lock: Lock { scope: ScopeId::new(index), id: LockId::new(id) },
                binder,
                sides: Default::default(),
                uses: Vec::new(),
                seen: [0; 2],
            }));
        }
        Solver {
            scopes,
            budget,
            first_nodes,
            nodes,
            known: FxHashSet::default(),
            walked: FxHashSet::default(),
            needs: VecDeque::new(),
            walks: Vec::new(),
            shortcuts: Vec::new(),
            choices: VecDeque::new(),
            searches: 0,
            reasons: Vec::new(),
            edges: Vec::new(),
            trail: Vec::new(),
            refusals: Vec::new(),
        }
    }

    /// Takes the ways that `decisions` lists at the first choices, and the likeliest at the rest.
    pub(super) fn run(&mut self, decisions: &[usize]) -> Step {
        self.budget.spend(self.nodes.len() * STORE)?;
        self.add_constraints()?;
        self.add_written_bounds()?;
        loop {
            if let Some((walker, side, reached)) = self.walks.pop() {
                self.walk(walker, side, reached)?;
            } else if let Some(shortcut) = self.shortcuts.pop() {
                self.take_shortcut(shortcut)?;
            } else if let Some(need) = self.needs.pop_front() {
                self.meet(need)?;
            } else if let Some(choice) = self.choices.pop_front() {
                self.decide(choice, decisions.get(self.trail.len()).copied().unwrap_or(0))?;
            } else {
                return Ok(());
            }
        }
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn lock(&self, node: Node) -> Lock {
        self.nodes[node as usize].lock
    }

    pub(super) fn need(&self, Fact { pair, reason }: Fact) -> Need {
        let Reason { site, origin, .. } = self.reasons[reason as usize];
        Need { before: self.lock(pair.0), after: self.lock(pair.1), site, origin }
    }

    fn add_constraints(&mut self) -> Step {
        for (index, Scope { constraints, .. }) in self.scopes.iter().enumerate() {
            let scope = ScopeId::new(index);
            for (constraint, kind) in (0..).zip(*constraints) {
                self.budget.spend(STORE)?;
                let used = |instance, equal_to| Use { scope, constraint, instance, equal_to };
                match kind {
                    &Constraint::Acquire { held, taken } => {
                        let reason = self.axiom(Site::Constraint(scope, constraint));
                        let pair = (self.node(scope, held), self.node(scope, taken));
                        self.needs.push_back(Fact { pair, reason });
                    }
                    Constraint::Apply { instance, count } => {
                        self.listen(used(instance, None), *count)
                    }
                    Constraint::Equal { left, right, count } => {
                        self.listen(used(left, Some(right)), *count);
                        self.listen(used(right, Some(left)), *count);
                    }
                }
            }
        }
        Ok(())
    }

    fn listen(&mut self, listener: Use<'a>, count: usize) {
        let owner = self.owner(listener.scope, listener.instance);
        for &(parameter, _) in listener.instance.arguments.iter().rev().take(count) {
            let node = self.node(owner, parameter);
            self.nodes[node as usize].uses.push(listener);
        }
    }

    fn add_written_bounds(&mut self) -> Step {
        for node in 0..self.nodes.len() as Node {
            let State { lock, binder, .. } = self.nodes[node as usize];
            let Some(bounds) = &binder.written else { continue };
            let reason = self.axiom(Site::Written(lock));
            for (side, locks) in [(Side::Below, &bounds.below), (Side::Above, &bounds.above)] {
                for &other in locks {
                    let pair = side.pair(node, self.node(lock.scope, other));
                    self.edges.push(Fact { pair, reason });
                    self.connect(Fact { pair, reason })?;
                }
            }
            // A binder adds no order among the locks before it.
            self.budget.spend(bounds.below.len() * bounds.above.len() * STORE)?;
            for &below in &bounds.below {
                for &above in &bounds.above {
                    let pair = (self.node(lock.scope, below), self.node(lock.scope, above));
                    self.needs.push_back(Fact { pair, reason });
                }
            }
        }
        Ok(())
    }

    fn meet(&mut self, need: Fact) -> Step {
        let (before, after) = need.pair;
        self.budget.spend(1)?;
        if before == after {
            self.refusals.push((Failure::SameLock(self.need(need)), need));
        } else if !self.is_written(before.max(after)) {
            if !self.known.contains(&need.pair) {
                self.edges.push(need);
                self.infer(need)?;
            }
        } else if !self.follows(need.pair)? {
            let ways = self.ways_through_written(need.pair)?;
            self.offer(ways, need, Failure::AgainstWritten)?;
        }
        Ok(())
    }

    /// Bounds that close a cycle are kept from the instances, which would each report it again.
    fn infer(&mut self, edge: Fact) -> Step {
        let (before, after) = edge.pair;
        let role = self.nodes[before.max(after) as usize].binder.role;
        if role == Role::Parameter && self.follows((after, before))? {
            return Ok(());
        }
        self.connect(edge)
    }

    fn connect(&mut self, Fact { pair, reason }: Fact) -> Step {
        self.budget.spend(STORE)?;
        self.known.insert(pair);
        let (earlier, later) = (pair.0.min(pair.1), pair.0.max(pair.1));
        let side = if later == pair.1 { Side::Below } else { Side::Above };
        self.relations_mut(later, side).bounds.push((earlier, reason));
        self.relations_mut(earlier, side.opposite()).dependents.push((later, reason));

        if self.is_walker(earlier) {
            self.walks.push((earlier, side.opposite(), (later, reason)));
        }
        for (from, side, to) in [(later, side, earlier), (earlier, side.opposite(), later)] {
            for at in 0..self.relations(from, side).walkers.len() {
                let (walker, so_far) = self.relations(from, side).walkers[at];
                self.extend_walk(walker, side, so_far, (to, reason))?;
            }
        }
        if self.is_walker(later) && !self.is_written(later) {
            for at in 0..self.relations(later, side.opposite()).bounds.len() {
                let (across, other_reason) = self.relations(later, side.opposite()).bounds[at];
                let reason = self.join(reason, other_reason)?;
                self.shortcuts.push(Fact { pair: side.pair(across, earlier), reason });
            }
        }
        for at in 0..self.nodes[later as usize].uses.len() {
            self.pass_on(self.nodes[later as usize].uses[at], later, side, (earlier, reason))?;
        }
        Ok(())
    }

    /// A path through later locks is order too. It matters where bounds are seen from outside or
    /// are fixed, so those locks order their bounds on one side before those on the other, and
    /// walk the paths that leave them. The remaining locks, which can be very many, do neither.
    fn is_walker(&self, node: Node) -> bool {
        let State { lock, binder, .. } = self.nodes[node as usize];
        lock.id.index() > 0 && (binder.role == Role::Parameter || binder.written.is_some())
    }

    fn walk(&mut self, walker: Node, side: Side, (node, reason): Neighbour) -> Step {
        if node < walker {
            self.shortcuts.push(Fact { pair: side.pair(walker, node), reason });
        } else if !self.is_walker(node) && self.walked.insert((walker, node, side)) {
            self.relations_mut(node, side).walkers.push((walker, reason));
            let Relations { bounds, dependents, .. } = self.relations(node, side);
            for next in [&bounds[..], dependents].concat() {
                self.extend_walk(walker, side, reason, next)?;
            }
        }
        Ok(())
    }

    fn extend_walk(&mut self, walker: Node, side: Side, so_far: ReasonId, next: Neighbour) -> Step {
        let reason = self.join(so_far, next.1)?;
        self.walks.push((walker, side, (next.0, reason)));
        Ok(())
    }

    fn take_shortcut(&mut self, shortcut: Fact) -> Step {
        let (before, after) = shortcut.pair;
        if self.is_written(before.max(after)) {
            self.needs.push_front(shortcut);
        } else if before != after && !self.follows(shortcut.pair)? {
            self.infer(shortcut)?;
        }
        Ok(())
    }

    /// The reason for two edges in a row. It stands where the later of theirs does.
    fn join(&mut self, first: ReasonId, second: ReasonId) -> Step<ReasonId> {
        self.budget.spend(STORE)?;
        let [one, other] = [first, second].map(|reason| self.reasons[reason as usize]);
        let last = if one.site > other.site { one } else { other };
        Ok(self.store(Reason { premises: [Some(first), Some(second)], choice: None, ..last }))
    }

    /// Tells a constraint that `parameter` has a new bound.
    fn pass_on(
        &mut self,
        listener: Use<'a>,
        parameter: Node,
        side: Side,
        (bound, why): Neighbour,
    ) -> Step {
        let Use { scope, constraint, instance, equal_to } = listener;
        let (site, origin) =
            (Site::Constraint(scope, constraint), self.reasons[why as usize].origin);
        let reason = self.store(Reason { site, origin, premises: [Some(why), None], choice: None });
        match equal_to {
            None => {
                let given = |it| self.node(scope, instance.argument(self.lock(it).id));
                let pair = side.pair(given(parameter), given(bound));
                self.needs.push_back(Fact { pair, reason });
            }
            Some(other) => {
                let ways = self.ways_to_match(scope, [instance, other], side, (parameter, bound));
                let need = Fact { pair: side.pair(parameter, bound), reason };
                self.offer(ways, need, Failure::Unmatched)?;
            }
        }
        self.budget.spend(STORE)
    }

    /// Whether the bounds so far give `before ≺ after`. No binder orders the locks before it, so
    /// it is enough to follow bounds from both ends, the latest lock first, until they meet.
    fn follows(&mut self, (before, after): Pair) -> Step<bool> {
        if self.known.contains(&(before, after)) {
            return Ok(true);
        }
        self.searches += 1;
        let mut pending = BinaryHeap::from([(before, Side::Above), (after, Side::Below)]);
        for &(node, side) in &pending {
            self.nodes[node as usize].seen[side as usize] = self.searches;
        }
        while let Some((node, side)) = pending.pop() {
            let goal = if side == Side::Above { after } else { before };
            for at in 0..self.relations(node, side).bounds.len() {
                self.budget.spend(1)?;
                let (bound, _) = self.relations(node, side).bounds[at];
                let seen = &mut self.nodes[bound as usize].seen;
                if seen[side.opposite() as usize] == self.searches
                    || self.known.contains(&side.pair(bound, goal))
                {
                    self.known.insert((before, after));
                    return Ok(true);
                }
                if std::mem::replace(&mut seen[side as usize], self.searches) != self.searches {
                    pending.push((bound, side));
                }
            }
        }
        Ok(false)
    }

    fn axiom(&mut self, site: Site) -> ReasonId {
        self.store(Reason { site, origin: site, premises: [None; 2], choice: None })
    }

    fn store(&mut self, reason: Reason) -> ReasonId {
        self.reasons.push(reason);
        self.reasons.len() as ReasonId - 1
    }

    fn node(&self, scope: ScopeId, lock: LockId) -> Node {
        self.first_nodes[scope.index()] + lock.index() as Node
    }

    fn owner(&self, scope: ScopeId, instance: &Instance) -> ScopeId {
        match instance.owner {
            Owner::Own => scope,
            Owner::Link(link) => self.scopes[scope.index()].links[link],
        }
    }

    fn is_written(&self, node: Node) -> bool {
        self.nodes[node as usize].binder.written.is_some()
    }

    fn relations(&self, node: Node, side: Side) -> &Relations {
        &self.nodes[node as usize].sides[side as usize]
    }

    fn relations_mut(&mut self, node: Node, side: Side) -> &mut Relations {
        &mut self.nodes[node as usize].sides[side as usize]
    }
}
