//! Turns an order into bounds, which may name only the locks bound earlier.

use rustc_hash::FxHashSet;

use super::Bounds;
use crate::{Graph, LockId};

const MAX_STEPS: usize = 200_000_000;
const STEPS_PER_EDGE: usize = 16;

/// Takes the locks away from the last to the first. What is left next to each is its bounds, and
/// the order that ran through it is handed to them.
pub(super) fn of(graph: &Graph<()>) -> Option<Vec<Bounds>> {
    let rank = graph.components().rank;
    let mut remaining = Remaining {
        below: vec![FxHashSet::default(); rank.len()],
        above: vec![FxHashSet::default(); rank.len()],
        steps: MAX_STEPS,
    };
    for edge in graph.edges() {
        (rank[edge.before.index()] < rank[edge.after.index()]).then_some(())?;
        remaining.add(edge.before, edge.after)?;
    }
    let mut bounds = vec![Bounds::default(); rank.len()];
    for lock in (0..rank.len()).rev().map(LockId::new) {
        let Bounds { below, above } = remaining.remove(lock);
        let Remaining { below: down, above: up, steps } = &mut remaining;
        let below = nearest(below, down, |it| rank[it.index()], steps)?;
        let above = nearest(above, up, |it| usize::MAX - rank[it.index()], steps)?;
        for &before in &below {
            above.iter().try_for_each(|&after| remaining.add(before, after))?;
        }
        bounds[lock.index()] = Bounds { below, above };
    }
    Some(bounds)
}

struct Remaining {
    below: Vec<FxHashSet<LockId>>,
    above: Vec<FxHashSet<LockId>>,
    steps: usize,
}

impl Remaining {
    fn add(&mut self, before: LockId, after: LockId) -> Option<()> {
        self.steps = self.steps.checked_sub(STEPS_PER_EDGE)?;
        self.below[after.index()].insert(before);
        self.above[before.index()].insert(after);
        Some(())
    }

    fn remove(&mut self, lock: LockId) -> Bounds {
        let below = Vec::from_iter(std::mem::take(&mut self.below[lock.index()]));
        let above = Vec::from_iter(std::mem::take(&mut self.above[lock.index()]));
        below.iter().for_each(|it| _ = self.above[it.index()].remove(&lock));
        above.iter().for_each(|it| _ = self.below[it.index()].remove(&lock));
        Bounds { below, above }
    }
}

/// Those of `locks` that lie beyond no other. `height` falls along every step of `beyond`.
fn nearest(
    mut locks: Vec<LockId>,
    beyond: &[FxHashSet<LockId>],
    height: impl Fn(LockId) -> usize,
    steps: &mut usize,
) -> Option<Vec<LockId>> {
    let floor = locks.iter().map(|&it| height(it)).min().unwrap_or_default();
    let mut passed = FxHashSet::default();
    let mut pending = locks.clone();
    while let Some(lock) = pending.pop() {
        if height(lock) > floor {
            *steps = steps.checked_sub(beyond[lock.index()].len())?;
            pending.extend(beyond[lock.index()].iter().filter(|&&it| passed.insert(it)));
        }
    }
    locks.retain(|it| !passed.contains(it));
    locks.sort_unstable();
    Some(locks)
}
