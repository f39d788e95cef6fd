//! Order constraints as a graph: its cycles, and the fewest edges that imply the rest.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

/// Locks are numbered from zero, in the order in which they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LockId(u32);

impl LockId {
    pub fn new(index: usize) -> LockId {
        LockId(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// `before` must be taken before `after`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge<Cause> {
    pub before: LockId,
    pub after: LockId,
    pub cause: Cause,
}

/// Each edge ends where the next begins, and the last where the first does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle<'graph, Cause> {
    pub edges: Vec<&'graph Edge<Cause>>,
    /// Every lock that lies on some cycle with these, in ascending order.
    pub entangled: Vec<LockId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph<Cause> {
    edges: Vec<Edge<Cause>>,
    /// For each lock, the positions in `edges` of those that leave it.
    outgoing: Vec<Vec<u32>>,
    pairs: FxHashSet<(LockId, LockId)>,
}

impl<Cause> Default for Graph<Cause> {
    fn default() -> Self {
        Graph::with_locks(0)
    }
}

impl<Cause> Graph<Cause> {
    pub fn with_locks(count: usize) -> Self {
        Graph { edges: Vec::new(), outgoing: vec![Vec::new(); count], pairs: FxHashSet::default() }
    }

    pub fn add_lock(&mut self) -> LockId {
        self.outgoing.push(Vec::new());
        LockId::new(self.outgoing.len() - 1)
    }

    /// Requires `before ≺ after`. Of several causes for one pair, the first is kept.
    pub fn require(&mut self, before: LockId, after: LockId, cause: Cause) {
        if self.pairs.insert((before, after)) {
            self.outgoing[before.index()].push(self.edges.len() as u32);
            self.edges.push(Edge { before, after, cause });
        }
    }

    pub fn locks(&self) -> impl ExactSizeIterator<Item = LockId> + use<Cause> {
        (0..self.outgoing.len()).map(LockId::new)
    }

    pub fn edges(&self) -> &[Edge<Cause>] {
        &self.edges
    }

    /// A shortest chain of one or more edges from `before` to `after`: why the least solution
    /// has `before ≺ after`, if it does.
    pub fn path(&self, before: LockId, after: LockId) -> Option<Vec<&Edge<Cause>>> {
        self.path_within(before, after, |_| true)
    }

    /// One cycle for each group of locks that are entangled with one another: a shortest one
    /// through the group's first lock. With none, the constraints have a solution.
    pub fn cycles(&self) -> Vec<Cycle<'_, Cause>> {
        let Components { mut members, rank } = self.components();
        members.retain(|group| group.len() > 1 || self.pairs.contains(&(group[0], group[0])));
        members.iter_mut().for_each(|group| group.sort_unstable());
        members.sort_unstable();
        let cycle = |entangled: Vec<LockId>| {
            let first = entangled[0];
            let edges =
                self.path_within(first, first, |lock| rank[lock.index()] == rank[first.index()])?;
            Some(Cycle { edges, entangled })
        };
        members.into_iter().filter_map(cycle).collect()
    }

    /// The transitive reduction: the edges that no others imply, and all that lie on a cycle.
    pub fn reduction(&self) -> Vec<&Edge<Cause>> {
        self.reduction_by(&self.components())
    }

    pub(crate) fn reduction_by(&self, components: &Components) -> Vec<&Edge<Cause>> {
        let Components { members, rank } = components;
        let mut kept = Vec::new();
        // Which group's search last reached each group.
        let mut reached_from = vec![usize::MAX; members.len()];
        for (source, group) in members.iter().enumerate() {
            let leaving = group.iter().flat_map(|lock| &self.outgoing[lock.index()]);
            let mut leaving: Vec<_> =
                leaving.map(|&at| (rank[self.edges[at as usize].after.index()], at)).collect();
            leaving.sort_unstable();
            let Some(&(farthest, _)) = leaving.last() else { continue };
            for (target, at) in leaving {
                if target == source {
                    kept.push(at);
                } else if reached_from[target] != source {
                    kept.push(at);
                    reached_from[target] = source;
                    let mut pending = vec![target];
                    while let Some(next) = pending.pop() {
                        if next >= farthest {
                            continue;
                        }
                        for edge in members[next].iter().flat_map(|&lock| self.leaving(lock)) {
                            let beyond = rank[edge.after.index()];
                            if std::mem::replace(&mut reached_from[beyond], source) != source {
                                pending.push(beyond);
                            }
                        }
                    }
                }
            }
        }
        kept.sort_unstable();
        kept.into_iter().map(|at| &self.edges[at as usize]).collect()
    }

    pub(crate) fn components(&self) -> Components {
        let mut graph = DiGraph::<(), ()>::with_capacity(self.outgoing.len(), self.edges.len());
        for _ in self.locks() {
            graph.add_node(());
        }
        for edge in &self.edges {
            graph.add_edge(NodeIndex::from(edge.before.0), NodeIndex::from(edge.after.0), ());
        }
        // Unlike Tarjan's, this one does not recurse, so a long chain is safe.
        let members: Vec<Vec<_>> = kosaraju_scc(&graph)
            .into_iter()
            .rev()
            .map(|group| group.into_iter().map(|node| LockId::new(node.index())).collect())
            .collect();
        let mut rank = vec![0; self.outgoing.len()];
        for (position, group) in members.iter().enumerate() {
            group.iter().for_each(|lock| rank[lock.index()] = position);
        }
        Components { members, rank }
    }

    fn leaving(&self, lock: LockId) -> impl Iterator<Item = &Edge<Cause>> {
        self.outgoing[lock.index()].iter().map(|&at| &self.edges[at as usize])
    }

    fn path_within(
        &self,
        start: LockId,
        goal: LockId,
        allowed: impl Fn(LockId) -> bool,
    ) -> Option<Vec<&Edge<Cause>>> {
        let mut arrival = FxHashMap::default();
        let mut pending = VecDeque::from([start]);
        while !arrival.contains_key(&goal) {
            for edge in self.leaving(pending.pop_front()?) {
                if allowed(edge.after) && !arrival.contains_key(&edge.after) {
                    arrival.insert(edge.after, edge);
                    pending.push_back(edge.after);
                }
            }
        }
        let mut path: Vec<_> = std::iter::successors(Some(arrival[&goal]), |edge| {
            (edge.before != start).then(|| arrival[&edge.before])
        })
        .collect();
        path.reverse();
        Some(path)
    }
}

/// The strongly connected components, in an order that every edge follows.
pub(crate) struct Components {
    members: Vec<Vec<LockId>>,
    /// For each lock, the position of its component.
    pub(crate) rank: Vec<usize>,
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn graph(locks: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Graph<usize> {
        let mut graph = Graph::with_locks(locks);
        for (cause, (before, after)) in pairs.into_iter().enumerate() {
            graph.require(LockId::new(before), LockId::new(after), cause);
        }
        graph
    }

    fn closure(graph: &Graph<usize>) -> Vec<(LockId, LockId)> {
        let pairs = graph.locks().flat_map(|a| graph.locks().map(move |b| (a, b)));
        pairs.filter(|&(a, b)| graph.path(a, b).is_some()).collect()
    }

    #[test]
    fn each_tangle_gives_one_shortest_cycle_with_its_causes() {
        let graph = graph(6, [(0, 1), (1, 2), (2, 0), (1, 0), (2, 3), (4, 4), (0, 1)]);
        let causes = |cycle: &Cycle<'_, usize>| cycle.edges.iter().map(|it| it.cause).collect();
        let found: Vec<Vec<_>> = graph.cycles().iter().map(causes).collect();
        assert_eq!(found, [vec![0, 3], vec![5]]);
    }

    #[test]
    fn a_long_ring_needs_no_deep_stack() {
        let ring = graph(50_000, (0..50_000).map(|at| (at, (at + 1) % 50_000)));
        assert_eq!(ring.cycles()[0].edges.len(), 50_000);
    }

    proptest! {
        #[test]
        fn the_reduction_implies_the_same_and_an_order_keeps_no_spare_edge(
            pairs in prop::collection::vec((0..7_usize, 0..7_usize), 0..12)
        ) {
            let whole = graph(7, pairs);
            let kept: Vec<_> =
                whole.reduction().iter().map(|it| (it.before.index(), it.after.index())).collect();
            prop_assert_eq!(closure(&graph(7, kept.clone())), closure(&whole));
            let cyclic = closure(&whole).iter().any(|(a, b)| a == b);
            prop_assert_eq!(cyclic, !whole.cycles().is_empty());
            for spare in kept.iter().filter(|_| !cyclic) {
                let others = kept.iter().copied().filter(|pair| pair != spare);
                prop_assert_ne!(closure(&graph(7, others)), closure(&whole));
            }
        }
    }
}
