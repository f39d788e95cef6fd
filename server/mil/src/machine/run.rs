//! Runs a program on one schedule, drawn from a seed.

use std::ops::ControlFlow;

use super::{Budget, Event, Machine, Step, Trouble};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// R-halt
    Halted,
    /// A deadlock or a stuck thread. A leak alone does not stop the machine.
    Trouble(Trouble),
    OutOfSteps,
}

/// `observe` sees each step after it is taken, and may end the run early.
pub fn run(
    machine: &mut Machine<'_>,
    seed: u64,
    steps: usize,
    observe: &mut dyn FnMut(&Machine<'_>, Step, &Event) -> ControlFlow<()>,
) -> Ending {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut running, mut pool) = (Vec::new(), Vec::from_iter(machine.threads.keys().copied()));
    let mut next_look = 0;
    for count in 0..steps {
        let startable = if machine.idle_processors == Some(0) { 0 } else { pool.len() };
        if running.len() + startable == 0 {
            break;
        }
        let mut chosen = random.u32(..(running.len() + startable) as u32) as usize;
        if chosen >= running.len() {
            running.push(pool.swap_remove(chosen - running.len()));
            chosen = running.len() - 1;
        }
        let step = Step { thread: running[chosen], at: machine.threads[&running[chosen]].1.at };
        let event = match machine.step(step.thread) {
            Ok(event) => event,
            Err(fault) => return Ending::Trouble(Trouble::Stuck { step, fault }),
        };
        if observe(machine, step, &event).is_break() {
            break;
        }
        match event {
            Event::Forked(child) => pool.push(child),
            Event::Ended(_) => _ = running.swap_remove(chosen),
            Event::Missed(_) if count >= next_look => {
                let mut budget = Budget(usize::MAX);
                if let Some(waits) = machine.deadlocks_within(&mut budget).unwrap_or_default().pop()
                {
                    return Ending::Trouble(Trouble::Deadlock(waits));
                }
                // Looking must not cost much more than running.
                next_look = count + (usize::MAX - budget.0) / 4;
            }
            _ => {}
        }
    }
    match machine.deadlocks().pop() {
        Some(waits) => Ending::Trouble(Trouble::Deadlock(waits)),
        None if machine.threads.is_empty() => Ending::Halted,
        None => Ending::OutOfSteps,
    }
}
