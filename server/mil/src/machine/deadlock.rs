//! Whether a state is deadlocked: locks that are never released again form a cycle, the holder of
//! each testing the next for ever.
//!
//! At first every closed lock is taken to stay closed. The future of each is forecast under that
//! assumption, whatever other threads do, and locks that may yet open are struck off until the
//! rest bear one another out. A doubt always counts against a deadlock.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use lock_order::{Graph, LockId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::thread::{Thread, Word};
use super::{Address, Budget, Cell, LockName, Machine, OutOfSteps, ThreadId};
use crate::program::{Instruction, Point, field_position};

const MAX_FORECAST_STATES: usize = 512;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wait {
    pub thread: ThreadId,
    pub holds: LockName,
    pub wants: LockName,
    /// The test that fails for ever.
    pub at: Point,
}

impl fmt::Display for Wait {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "thread {} holds `{}` and wants `{}`",
            self.thread, self.holds, self.wants
        )
    }
}

/// A lock, and the instruction that tests it.
type Test = (Address, Point);

impl Machine<'_> {
    /// The cycles of threads that wait for one another.
    pub fn deadlocks(&self) -> Vec<Vec<Wait>> {
        self.deadlocks_within(&mut Budget(usize::MAX)).unwrap_or_default()
    }

    pub(super) fn deadlocks_within(
        &self,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Wait>>, OutOfSteps> {
        budget.spend(self.threads.len())?;
        let mut holders = BTreeMap::new();
        for (&id, (_, thread)) in &self.threads {
            holders.extend(thread.held.iter().map(|&lock| (lock, id)));
        }
        let mut may_open = FxHashSet::default();
        let mut waits: BTreeMap<Address, Vec<Test>> = BTreeMap::new();
        let mut relying_on: FxHashMap<Address, Vec<Address>> = FxHashMap::default();
        let mut pending: BTreeSet<_> = holders.keys().copied().collect();
        while let Some(lock) = pending.pop_first() {
            if holders.len() - may_open.len() < 2 {
                return Ok(Vec::new());
            }
            let thread = &self.threads[&holders[&lock]].1;
            let forecast = |sums| Forecast { machine: self, lock, may_open: &may_open, sums };
            let mut future = forecast(Sums::Exact).of(thread, budget)?;
            if matches!(future, Future::TooLong) {
                future = forecast(Sums::Unknown).of(thread, budget)?;
            }
            if let Future::Waits { assumed, for_ever } = future {
                assumed.into_iter().for_each(|it| relying_on.entry(it).or_default().push(lock));
                waits.insert(lock, for_ever);
            } else {
                may_open.insert(lock);
                waits.remove(&lock);
                let reliant = relying_on.remove(&lock).unwrap_or_default();
                pending.extend(reliant.into_iter().filter(|it| !may_open.contains(it)));
            }
        }
        Ok(self.cycles(&waits, &holders))
    }

    fn cycles(
        &self,
        waits: &BTreeMap<Address, Vec<Test>>,
        holders: &BTreeMap<Address, ThreadId>,
    ) -> Vec<Vec<Wait>> {
        let locks: Vec<_> = waits.keys().copied().collect();
        let mut graph = Graph::with_locks(locks.len());
        for (held, tests) in waits.values().enumerate() {
            for &(wanted, at) in tests {
                if let Ok(wanted) = locks.binary_search(&wanted) {
                    graph.require(LockId::new(held), LockId::new(wanted), at);
                }
            }
        }
        let wait = |edge: &&lock_order::Edge<Point>| Wait {
            thread: holders[&locks[edge.before.index()]],
            holds: self.lock_name(locks[edge.before.index()]),
            wants: self.lock_name(locks[edge.after.index()]),
            at: edge.cause,
        };
        graph.cycles().iter().map(|cycle| cycle.edges.iter().map(wait).collect()).collect()
    }
}

/// Exact sums follow a delay loop to its end; unknown ones close a loop that counts its tries.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sums {
    Exact,
    Unknown,
}

enum Future {
    Waits { assumed: Vec<Address>, for_ever: Vec<Test> },
    MayRelease,
    TooLong,
}

/// Follows one lock through the jumps and forks of whoever holds it.
struct Forecast<'a> {
    machine: &'a Machine<'a>,
    lock: Address,
    may_open: &'a FxHashSet<Address>,
    sums: Sums,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    thread: Thread,
    /// The locks held all along, whose tuples no one else can have changed.
    guards: BTreeSet<Address>,
    has_stored: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Passage {
    Plain,
    /// A test of a lock that stays closed.
    Blocked(Test),
    /// A failed test of a lock that opens again, which cannot repeat for ever.
    Passing,
}

impl Forecast<'_> {
    fn of(&self, thread: &Thread, budget: &mut Budget) -> Result<Future, OutOfSteps> {
        let start =
            State { thread: thread.clone(), guards: thread.held.clone(), has_stored: false };
        let mut numbers = FxHashMap::from_iter([(start.clone(), 0)]);
        let mut pending = vec![(start, 0)];
        let mut passages = Vec::new();
        while let Some((state, from)) = pending.pop() {
            budget.spend(state.thread.size())?;
            let Some(successors) = self.successors(state) else { return Ok(Future::MayRelease) };
            for (next, passage) in successors {
                let fresh = numbers.len();
                let to = *numbers.entry(next.clone()).or_insert(fresh);
                pending.extend((to == fresh).then_some((next, to)));
                passages.push((from, to, passage));
            }
            if numbers.len() > MAX_FORECAST_STATES {
                return Ok(Future::TooLong);
            }
        }
        // A loop without a blocked test waits on data, or on nothing.
        if recurring(numbers.len(), &passages, |it| it == Passage::Plain).contains(&true) {
            return Ok(Future::MayRelease);
        }
        let recurs = recurring(numbers.len(), &passages, |it| it != Passage::Passing);
        let blocked = passages.iter().filter_map(|&(from, _, passage)| match passage {
            Passage::Blocked(test) => Some((recurs[from], test)),
            Passage::Plain | Passage::Passing => None,
        });
        Ok(Future::Waits {
            assumed: blocked.clone().map(|(_, test)| test.0).collect(),
            for_ever: blocked.filter_map(|(recurs, test)| recurs.then_some(test)).collect(),
        })
    }

    /// None if the lock may be released here, or it cannot be told.
    fn successors(&self, mut state: State) -> Option<Vec<(State, Passage)>> {
        let executable = self.machine.executable;
        let (program, at) = (executable.program, state.thread.at);
        let thread = &mut state.thread;
        let instruction = thread.instruction(program);
        thread.at.instruction += 1;
        let mut others = Vec::new();
        let mut passage = Passage::Plain;
        match instruction {
            Instruction::Move { target, value } => {
                thread.set(*target, thread.evaluate(program, value).ok()?);
            }
            Instruction::Add { target, left, right } => {
                let sum = match (thread.get(*left).ok()?, thread.evaluate(program, right).ok()?) {
                    (Word::Int(a), Word::Int(b)) if self.sums == Sums::Exact => {
                        Word::Int(a.wrapping_add(b))
                    }
                    (Word::Int(_) | Word::Unknown, Word::Int(_) | Word::Unknown) => Word::Unknown,
                    _ => return None,
                };
                thread.set(*target, sum);
            }
            Instruction::Branch { tested, expected, code } => {
                let words = (thread.get(*tested).ok()?, thread.evaluate(program, expected).ok()?);
                if *words.0 == Word::Unknown || words.1 == Word::Unknown {
                    others.push((state.clone(), Passage::Plain));
                    state.thread.jump(executable, code).ok()?;
                } else if words.0.number().ok()? == words.1.number().ok()? {
                    thread.jump(executable, code).ok()?;
                }
            }
            Instruction::Jump { code } => thread.jump(executable, code).ok()?,
            Instruction::Fork { code } => {
                let child = thread.fork(executable, code).ok()?;
                if child.held.contains(&self.lock) {
                    *thread = child;
                }
            }
            Instruction::Malloc { target, .. } => _ = thread.set(*target, Word::Unknown),
            Instruction::Load { target, tuple, index } => {
                let tuple = thread.evaluate(program, tuple).ok()?;
                let word = self.load(&state, &tuple, *index).unwrap_or(Word::Unknown);
                state.thread.set(*target, word);
            }
            Instruction::Store { value, .. } => {
                state.has_stored = true;
                if !matches!(thread.evaluate(program, value).ok()?, Word::Int(_)) {
                    state.guards.clear();
                }
            }
            Instruction::TestSetLock { target, lock } => {
                let lock = self
                    .machine
                    .lock_at(thread, lock)
                    .ok()
                    .filter(|it| !thread.held.contains(it))?;
                thread.set(*target, Word::Missed);
                if self.machine.is_closed(lock) && !self.may_open.contains(&lock) {
                    passage = Passage::Blocked((lock, at));
                } else {
                    others.push((state.clone(), Passage::Passing));
                    state.thread.held.insert(lock);
                    state.thread.set(*target, Word::Took(lock));
                }
            }
            Instruction::Unlock { lock } => {
                let lock = self.machine.lock_at(thread, lock).ok().filter(|&it| it != self.lock)?;
                thread.give_up(lock).ok()?;
            }
            Instruction::NewLock { .. } | Instruction::Done | Instruction::Broken => return None,
        }
        state.guards.retain(|guard| state.thread.held.contains(guard));
        others.push((state, passage));
        Some(others)
    }

    fn load(&self, state: &State, tuple: &Word, index: i64) -> Option<Word> {
        let Cell::Tuple { guard, fields } = self.machine.cell(tuple.pointer().ok()?) else {
            return None;
        };
        let word = fields.get(field_position(index)?)?;
        let is_kept = !state.has_stored || matches!(word, Word::Pointer(_) | Word::Code(..));
        (state.guards.contains(guard) && is_kept).then(|| word.clone())
    }
}

/// For each state, whether it lies on or after a loop of the passages that `counts`.
fn recurring(
    states: usize,
    passages: &[(usize, usize, Passage)],
    counts: fn(Passage) -> bool,
) -> Vec<bool> {
    let mut successors = vec![Vec::new(); states];
    let mut entries = vec![0; states];
    for &(from, to, _) in passages.iter().filter(|it| counts(it.2)) {
        successors[from].push(to);
        entries[to] += 1;
    }
    let mut peeled: Vec<_> = (0..states).filter(|&state| entries[state] == 0).collect();
    while let Some(state) = peeled.pop() {
        for &next in &successors[state] {
            entries[next] -= 1;
            peeled.extend((entries[next] == 0).then_some(next));
        }
    }
    entries.into_iter().map(|count| count > 0).collect()
}
