//! Searches the product of a group's control-flow graphs for outcomes that no serial order has.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::destinations::{destination, serial_orders};
use crate::entry::{self, Entry, Sharing};
use crate::machine::{self, Outcome, Stop, Thread, Trace, Value};
use crate::program::{Method, Point};

/// Steps for one group.
pub(crate) const BUDGET: usize = 400_000;
/// How often one instance may run one `new` before the search stops following it.
pub(crate) const MAX_OCCURRENCES: u16 = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Search {
    /// For each instance, a shortest bad schedule that interrupts it.
    pub witnesses: Vec<Option<Witness>>,
    /// Whether every schedule from every entry state was followed.
    pub is_complete: bool,
    pub(crate) steps: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub entry: Entry,
    /// The instance and place of each map operation.
    pub schedule: Vec<(usize, Point)>,
    pub outcome: Outcome,
    /// The orders that end, with their outcomes.
    pub serial: Vec<(Vec<usize>, Outcome)>,
    /// The destination that differs least from the outcome, and its order.
    pub correction: Option<(Vec<usize>, Outcome)>,
}

/// One bit for each instance.
type Instances = u8;

#[derive(PartialEq, Eq, Hash)]
struct State {
    threads: Vec<Rc<Thread>>,
    map: Vec<Value>,
    /// Started and not ended.
    running: Instances,
    interrupted: Instances,
}

struct Visited {
    state: Rc<State>,
    /// The position of the state before, and the instance that moved.
    from: Option<(usize, usize)>,
}

impl Search {
    /// For one instance of each of two or three well-typed methods. `poll` may unwind to cancel.
    pub fn of(group: &[&Method], poll: &dyn Fn()) -> Search {
        let mut search = Search { witnesses: vec![None; group.len()], is_complete: true, steps: 0 };
        let walk = entry::for_each(group, Sharing::Connected, BUDGET, |entry, trace| {
            poll();
            search.is_complete &= search.explore(group, entry, trace).is_some();
        });
        search.is_complete &= walk.is_ok();
        search.steps = walk.unwrap_or(BUDGET);
        search
    }

    /// None if some schedule was left undecided.
    fn explore(&mut self, group: &[&Method], entry: &Entry, trace: &mut Trace) -> Option<()> {
        let mut serial = Vec::new();
        for order in serial_orders(group) {
            match machine::run_serially(group, &order, entry, trace) {
                Ok(outcome) => serial.push((order, outcome)),
                Err(Stop::NeverEnds) => {}
                Err(Stop::Undecided) => return None,
            }
        }
        let (states, is_complete) = product(group, entry, trace);
        let mut bad = BTreeMap::<_, Vec<_>>::new();
        for (position, Visited { state, .. }) in states.iter().enumerate() {
            if let Some(outcome) = state.outcome(group)
                && serial.iter().all(|(_, it)| *it != outcome)
            {
                bad.entry(outcome).or_default().push((position, state.interrupted));
            }
        }
        for (outcome, ends) in &bad {
            // Of three instances, one may be a bystander to the fault of the other two. So there
            // a schedule counts only if no other has its outcome and interrupts fewer of them.
            let is_needless = |all| ends.iter().any(|&(_, it)| it != all && it & all == it);
            for &(end, interrupted) in
                ends.iter().filter(|it| group.len() == 2 || !is_needless(it.1))
            {
                let schedule = schedule(&states, end);
                for (instance, best) in self.witnesses.iter_mut().enumerate() {
                    let is_shorter =
                        best.as_ref().is_none_or(|it| schedule.len() < it.schedule.len());
                    if interrupted >> instance & 1 == 1 && is_shorter {
                        *best = Some(Witness {
                            entry: entry.clone(),
                            schedule: schedule.clone(),
                            outcome: outcome.clone(),
                            serial: serial.clone(),
                            correction: correction(group, entry, outcome),
                        });
                    }
                }
            }
        }
        is_complete.then_some(())
    }
}

impl State {
    fn outcome(&self, group: &[&Method]) -> Option<Outcome> {
        let results = self.threads.iter().zip(group).map(|(thread, method)| thread.result(method));
        Some(Outcome { results: results.collect::<Option<_>>()?, map: self.map.clone() })
    }

    fn step(
        &self,
        method: &Method,
        instance: usize,
        key: usize,
        trace: &mut Trace,
    ) -> Result<State, Stop> {
        let (mut threads, mut map) = (self.threads.clone(), self.map.clone());
        let thread = Rc::make_mut(&mut threads[instance]);
        thread.step(method, &mut map[key], trace)?;
        if thread.made.iter().any(|&count| count > MAX_OCCURRENCES) {
            return Err(Stop::Undecided);
        }
        let others = self.running & !(1 << instance);
        let running = others | Instances::from(thread.key(method).is_some()) << instance;
        Ok(State { threads, map, running, interrupted: self.interrupted | others })
    }
}

/// The reachable states, breadth first, and whether those are all.
fn product(group: &[&Method], entry: &Entry, trace: &mut Trace) -> (Vec<Visited>, bool) {
    let start = |at: usize| Thread::start(group[at], at, entry, trace).map(Rc::new);
    let threads = match (0..group.len()).map(start).collect() {
        Ok(threads) => threads,
        Err(stop) => return (Vec::new(), stop == Stop::NeverEnds),
    };
    let first = Rc::new(State { threads, map: entry.map.clone(), running: 0, interrupted: 0 });
    let mut seen = FxHashSet::from_iter([first.clone()]);
    let mut states = vec![Visited { state: first, from: None }];
    let (mut position, mut is_complete) = (0, true);
    while position < states.len() {
        if trace.steps > BUDGET {
            return (states, false);
        }
        let state = states[position].state.clone();
        for (instance, method) in group.iter().enumerate() {
            let Some(key) = state.threads[instance].key(method) else { continue };
            match state.step(method, instance, key, trace).map(Rc::new) {
                Ok(next) if seen.insert(next.clone()) => {
                    states.push(Visited { state: next, from: Some((position, instance)) });
                }
                Ok(_) | Err(Stop::NeverEnds) => {}
                Err(Stop::Undecided) => is_complete = false,
            }
        }
        position += 1;
    }
    (states, is_complete)
}

fn schedule(states: &[Visited], end: usize) -> Vec<(usize, Point)> {
    let moves = std::iter::successors(states[end].from, |&(before, _)| states[before].from);
    let mut steps = moves
        .map(|(before, instance)| (instance, states[before].state.threads[instance].point))
        .collect_vec();
    steps.reverse();
    steps
}

fn correction(group: &[&Method], entry: &Entry, bad: &Outcome) -> Option<(Vec<usize>, Outcome)> {
    let differences = |a: &[Value], b: &[Value]| a.iter().zip(b).filter(|(a, b)| a != b).count();
    serial_orders(group)
        .filter_map(|order| {
            let outcome = destination(group, &order, entry, &mut Trace::default()).ok()?;
            Some((order, outcome))
        })
        .min_by_key(|(_, it)| {
            differences(&it.results, &bad.results) + differences(&it.map, &bad.map)
        })
}
