//! Needs that can be met in more than one way.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{Fact, Node, Pair, Reason, ReasonId, STORE, Side, Solver, Step};
use crate::LockId;
use crate::inference::{Failure, Instance, Need, ScopeId};

pub(super) struct Choice {
    ways: Vec<Way>,
    reason: ReasonId,
}

#[derive(Clone, Copy)]
pub(super) enum Way {
    Direct(Pair),
    /// Both pairs are needed. It asks for more than a direct way would, and so is tried last.
    Detour(Pair, Pair),
}

impl Way {
    fn pairs(self) -> impl Iterator<Item = Pair> {
        let (first, second) = match self {
            Way::Direct(pair) => (pair, None),
            Way::Detour(first, second) => (first, Some(second)),
        };
        std::iter::once(first).chain(second)
    }
}

pub(in crate::inference) struct Decision {
    pub(in crate::inference) taken: usize,
    pub(in crate::inference) ways: usize,
    pub(in crate::inference) reason: ReasonId,
}

impl Solver<'_, '_> {
    /// The ways in which `other` can have the `bound` that `parameter` has in `instance`: through a
    /// lock that stands for the same one, or for one between the two.
    pub(super) fn ways_to_match(
        &self,
        scope: ScopeId,
        [instance, other]: [&Instance; 2],
        side: Side,
        (parameter, bound): (Node, Node),
    ) -> Vec<Way> {
        let [placeholder, goal] = [parameter, bound].map(|it| instance.argument(self.lock(it).id));
        let Some(partner) = self.standing_for(scope, other, placeholder).next() else {
            return Vec::new();
        };
        let direct = self.standing_for(scope, other, goal).filter(|&it| it < partner);
        let mut ways: Vec<_> = direct.map(|it| Way::Direct(side.pair(partner, it))).collect();

        let candidates = match (&self.nodes[partner as usize].binder.written, side) {
            (Some(written), Side::Below) => written.below.clone(),
            (Some(written), Side::Above) => written.above.clone(),
            (None, _) => other.arguments.iter().map(|it| it.0).collect(),
        };
        let is_real = |lock: LockId| lock.index() < self.scopes[scope.index()].binders.len();
        for candidate in candidates {
            let (between, given) =
                (self.node(self.lock(partner).scope, candidate), other.argument(candidate));
            let rest_of_the_way = if between >= partner || given == goal {
                None
            } else if is_real(given) && is_real(goal) {
                Some(side.pair(self.node(scope, given), self.node(scope, goal)))
            } else {
                // What `instance` has among its earlier locks, `other` is made to have as well.
                let twin = self.standing_for(scope, instance, given).find(|&it| it < parameter);
                twin.map(|twin| side.pair(twin, bound))
            };
            ways.extend(rest_of_the_way.map(|rest| Way::Detour(rest, side.pair(partner, between))));
        }
        ways
    }

    /// The locks of the instance's owner that stand for `lock` of `scope`.
    fn standing_for(
        &self,
        scope: ScopeId,
        instance: &Instance,
        lock: LockId,
    ) -> impl Iterator<Item = Node> {
        let owner = self.owner(scope, instance);
        let given = instance.arguments.iter().filter(move |it| it.1 == lock).map(|it| it.0);
        let is_own = owner == scope && instance.arguments.iter().all(|it| it.0 != lock);
        given.chain(is_own.then_some(lock)).map(move |it| self.node(owner, it))
    }

    /// The needs of inferred locks, any of which would give `pair` through written bounds.
    pub(super) fn ways_through_written(&mut self, pair: Pair) -> Step<Vec<Way>> {
        let mut ways = Vec::new();
        let later = pair.0.max(pair.1);
        let first = self.first_nodes[self.lock(later).scope.index()];
        // Only an inferred lock, and not the very first, can take a new bound.
        let floor = (first + 1..later).find(|&node| !self.is_written(node)).unwrap_or(later);
        self.budget.spend((floor - first) as usize)?;
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([pair]);
        while let Some((before, after)) = pending.pop_front() {
            let (earlier, later) = (before.min(after), before.max(after));
            let side = if later == after { Side::Below } else { Side::Above };
            if !self.is_written(later) {
                ways.push(Way::Direct((before, after)));
                continue;
            }
            self.budget.spend(self.relations(later, side).bounds.len() * STORE)?;
            for &(bound, _) in &self.relations(later, side).bounds {
                let next = side.pair(bound, earlier);
                if bound != earlier && bound.max(earlier) >= floor && seen.insert(next) {
                    pending.push_back(next);
                }
            }
        }
        Ok(ways)
    }

    /// A real choice waits until all that is certain has been propagated.
    pub(super) fn offer(
        &mut self,
        ways: Vec<Way>,
        need: Fact,
        failure: fn(Need) -> Failure,
    ) -> Step {
        let reason = need.reason;
        self.budget.spend(ways.len())?;
        match ways[..] {
            [] => self.refusals.push((failure(self.need(need)), need)),
            [only] => self.needs.extend(only.pairs().map(|pair| Fact { pair, reason })),
            _ => self.choices.push_back(Choice { ways, reason }),
        }
        Ok(())
    }

    pub(super) fn decide(&mut self, Choice { ways, reason }: Choice, taken: usize) -> Step {
        let (mut likely, mut doomed, mut detours) = (Vec::new(), Vec::new(), Vec::new());
        for way in ways {
            match way {
                Way::Direct(pair) if self.follows(pair)? => return Ok(()),
                Way::Detour(one, other) if self.follows(other)? && self.follows(one)? => {
                    return Ok(());
                }
                Way::Direct((before, after)) if self.follows((after, before))? => doomed.push(way),
                Way::Direct(_) => likely.push(way),
                Way::Detour(..) => detours.push(way),
            }
        }
        let ways = [likely, doomed, detours].concat();

        let choice = Some(self.trail.len() as u32);
        self.trail.push(Decision { taken, ways: ways.len(), reason });
        let premises = [Some(reason), None];
        let reason = self.store(Reason { premises, choice, ..self.reasons[reason as usize] });
        self.needs.extend(ways[taken].pairs().map(|pair| Fact { pair, reason }));
        Ok(())
    }
}
