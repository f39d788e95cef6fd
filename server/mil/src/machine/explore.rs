//! Searches the schedules of a program.
//!
//! Only tests and releases of locks are interleaved. All else is private to a thread or guarded by
//! a lock that it holds, which the machine checks, so its timing cannot matter.

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rustc_hash::FxHashSet;

use super::{Budget, Event, Machine, OutOfSteps, Step, ThreadId, Trouble};
use crate::program::Instruction;

/// After this many steps without a lock, other threads get their turn.
const MAX_PRIVATE_STEPS: usize = 256;
const HOARDING_ATTEMPTS: u64 = 4;
const HOARDING_ROUNDS: usize = 8;
const MAX_JUMPS_IN_TURN: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exploration {
    Found {
        schedule: Vec<Step>,
        trouble: Trouble,
    },
    /// Every reachable state was seen.
    Safe {
        states: usize,
    },
    OutOfSteps {
        states: usize,
    },
}

/// Looks for a schedule that ends in a `wanted` trouble. `poll` may cancel by unwinding.
pub fn explore(
    machine: &Machine<'_>,
    steps: usize,
    wanted: &dyn Fn(&Trouble) -> bool,
    poll: &dyn Fn(),
) -> Exploration {
    let mut explorer =
        Explorer { wanted, poll, budget: Budget(steps / 2), schedule: Vec::new(), states: 0 };
    let mut stop =
        (0..HOARDING_ATTEMPTS).try_for_each(|seed| explorer.hoard(machine.clone(), seed));
    if !matches!(stop, Err(Stop::Found(_))) {
        explorer.budget.0 += steps / 2;
        stop = explorer.breadth_first(machine);
    }
    let Explorer { schedule, states, .. } = explorer;
    match stop {
        Ok(()) => Exploration::Safe { states },
        Err(Stop::Found(trouble)) => Exploration::Found { schedule, trouble },
        Err(Stop::OutOfSteps) => Exploration::OutOfSteps { states },
    }
}

enum Stop {
    Found(Trouble),
    OutOfSteps,
}

impl From<OutOfSteps> for Stop {
    fn from(_: OutOfSteps) -> Stop {
        Stop::OutOfSteps
    }
}

struct Explorer<'a> {
    wanted: &'a dyn Fn(&Trouble) -> bool,
    poll: &'a dyn Fn(),
    budget: Budget,
    /// The steps taken since it was last cleared.
    schedule: Vec<Step>,
    states: usize,
}

impl Explorer<'_> {
    /// Lets each thread run until it holds one lock and is about to test another. That closes a
    /// ring of n philosophers in linear time, where a full search would take 2ⁿ.
    fn hoard(&mut self, mut machine: Machine<'_>, seed: u64) -> Result<(), Stop> {
        let mut random = fastrand::Rng::with_seed(seed);
        self.schedule.clear();
        for round in 0..HOARDING_ROUNDS {
            let mut last = 0;
            // Threads that fork themselves would keep a round going for ever.
            let mut turns = machine.forked as usize;
            while let Some((&thread, _)) =
                machine.threads.range(last + 1..).next().filter(|_| turns > 0)
            {
                let forked = machine.forked;
                if (seed == 0 && round == 0) || random.bool() {
                    let has_missed = self.run_until_greedy(&mut machine, thread)?;
                    turns += if has_missed { 0 } else { (machine.forked - forked) as usize };
                }
                (last, turns) = (thread, turns - 1);
            }
            self.look_for_deadlock(&machine)?;
        }
        Ok(())
    }

    /// Says whether the turn ended on a failed test.
    fn run_until_greedy(&mut self, machine: &mut Machine<'_>, id: ThreadId) -> Result<bool, Stop> {
        (self.poll)();
        let (mut jumps, mut has_missed) = (0, false);
        while machine.can_step(id) && jumps < MAX_JUMPS_IN_TURN {
            match self.step(machine, id)? {
                Some(Event::Missed(_)) => has_missed = true,
                Some(Event::Jumped) => jumps += 1,
                _ => {}
            }
            let Some((_, thread)) = machine.threads.get(&id) else { break };
            let next = thread.instruction(machine.executable.program);
            if matches!(next, Instruction::TestSetLock { .. })
                && (has_missed || !thread.held.is_empty())
            {
                break;
            }
        }
        Ok(has_missed)
    }

    fn breadth_first(&mut self, start: &Machine<'_>) -> Result<(), Stop> {
        let mut seen = FxHashSet::from_iter([fingerprint(start)]);
        // For each state but the first: the state before it, and the thread that moved.
        let mut history: Vec<(Option<usize>, ThreadId)> = Vec::new();
        let mut pending = VecDeque::from([(start.clone(), None)]);
        while let Some((machine, parent)) = pending.pop_front() {
            (self.poll)();
            let size =
                machine.heap.len() + machine.threads.values().map(|it| it.1.size()).sum::<usize>();
            for &thread in machine.threads.keys().filter(|&&thread| machine.can_step(thread)) {
                self.budget.spend(size)?;
                let mut next = machine.clone();
                self.schedule.clear();
                history.push((parent, thread));
                let is_new = self.turn(&mut next, thread).and_then(|()| {
                    let is_new = seen.insert(fingerprint(&next));
                    if is_new { self.look_for_deadlock(&next).and(Ok(true)) } else { Ok(false) }
                });
                self.states = seen.len();
                match is_new {
                    Ok(true) => pending.push_back((next, Some(history.len() - 1))),
                    Ok(false) => _ = history.pop(),
                    Err(Stop::OutOfSteps) => return Err(Stop::OutOfSteps),
                    Err(found) => {
                        self.retrace(start.clone(), &history);
                        return Err(found);
                    }
                }
            }
        }
        Ok(())
    }

    /// Takes the turns to the last state again, to have their steps.
    fn retrace(&mut self, mut machine: Machine<'_>, history: &[(Option<usize>, ThreadId)]) {
        let turns = std::iter::successors(history.last(), |turn| Some(&history[turn.0?]));
        self.schedule.clear();
        self.budget = Budget(usize::MAX);
        for &(_, thread) in turns.collect::<Vec<_>>().into_iter().rev() {
            _ = self.turn(&mut machine, thread);
        }
    }

    /// One step, then the private ones after it, and those of the threads that it forks.
    fn turn(&mut self, machine: &mut Machine<'_>, first: ThreadId) -> Result<(), Stop> {
        let mut active = VecDeque::from([first]);
        for count in 0..MAX_PRIVATE_STEPS {
            while count > 0 && active.front().is_some_and(|&id| !machine.is_at_private_step(id)) {
                active.pop_front();
            }
            let Some(&thread) = active.front() else { break };
            if let Some(Event::Forked(child)) = self.step(machine, thread)?
                && machine.idle_processors.is_none()
            {
                active.push_back(child);
            }
        }
        Ok(())
    }

    /// None if the thread is stuck in a way that is not wanted.
    fn step(&mut self, machine: &mut Machine<'_>, thread: ThreadId) -> Result<Option<Event>, Stop> {
        let step = Step { thread, at: machine.threads[&thread].1.at };
        self.schedule.push(step);
        let outcome = machine.step(thread);
        let entered = match &outcome {
            Err(fault) => {
                self.notice(Trouble::Stuck { step, fault: fault.clone() }).map(|()| None)?
            }
            Ok(Event::Ended(leaked)) => {
                leaked.iter().try_for_each(|&lock| self.notice(Trouble::Leak { step, lock }))?;
                None
            }
            Ok(Event::Forked(child)) => machine.threads.get(child),
            Ok(Event::Jumped) => machine.threads.get(&thread),
            Ok(_) => None,
        };
        self.budget.spend(entered.map_or(1, |it| it.1.size()))?;
        Ok(outcome.ok())
    }

    fn look_for_deadlock(&mut self, machine: &Machine<'_>) -> Result<(), Stop> {
        let deadlocks = machine.deadlocks_within(&mut self.budget)?;
        deadlocks.into_iter().try_for_each(|waits| self.notice(Trouble::Deadlock(waits)))
    }

    fn notice(&self, trouble: Trouble) -> Result<(), Stop> {
        if (self.wanted)(&trouble) { Err(Stop::Found(trouble)) } else { Ok(()) }
    }
}

impl Machine<'_> {
    fn is_at_private_step(&self, id: ThreadId) -> bool {
        self.can_step(id)
            && !matches!(
                self.threads[&id].1.instruction(self.executable.program),
                Instruction::TestSetLock { .. } | Instruction::Unlock { .. }
            )
    }
}

/// The threads are a multiset, so that their numbers do not tell states apart. Among the millions
/// of states that a budget allows, two share 64 bits less than once in a million searches.
fn fingerprint(machine: &Machine<'_>) -> u64 {
    fn hash(value: impl Hash) -> u64 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
    }
    let threads = machine.threads.values().map(|(activity, thread)| {
        // With a processor for everyone, waiting in the pool is as good as running.
        let is_pooled = *activity == super::Activity::Pooled && machine.idle_processors.is_some();
        hash((is_pooled, *activity == super::Activity::Stuck, thread))
    });
    threads.fold(hash(&machine.heap), u64::wrapping_add)
}
