//! Threads with stacks deep enough for the analysis.
//!
//! Not rayon's: a query that waits in rayon would steal a whole other job, and run it inside itself.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ide::{Cancellable, Cancelled};

type Job = Box<dyn FnOnce() + Send>;

pub(super) struct Pool {
    jobs: crossbeam_channel::Sender<Job>,
    threads: usize,
}

impl Pool {
    pub(super) fn new(name: &str, threads: usize) -> std::io::Result<Pool> {
        let (jobs, queue) = crossbeam_channel::unbounded::<Job>();
        for _ in 0..threads {
            let queue = queue.clone();
            spawn_thread(name, move || {
                for job in queue {
                    _ = catch_unwind(AssertUnwindSafe(job));
                }
            })?;
        }
        Ok(Pool { jobs, threads })
    }

    pub(super) fn threads(&self) -> usize {
        self.threads
    }

    pub(super) fn spawn(&self, job: impl FnOnce() + Send + 'static) {
        _ = self.jobs.send(Box::new(job));
    }
}

pub(super) fn spawn_thread(name: &str, run: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    let builder = std::thread::Builder::new().name(name.to_owned());
    builder.stack_size(crate::STACK_BYTES).spawn(run).map(drop)
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Failure {
    Cancelled,
    Bug,
}

pub(super) fn guarded<T>(work: impl FnOnce() -> Cancellable<T>) -> Result<T, Failure> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(Cancelled::PropagatedPanic)) => Err(Failure::Bug),
        Ok(Err(_)) => Err(Failure::Cancelled),
        Err(payload) if payload.is::<Cancelled>() => Err(Failure::Cancelled),
        Err(_) => Err(Failure::Bug),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_one_answer() {
        let pool = Pool::new("test", 1).unwrap();
        let (answers, received) = std::sync::mpsc::channel();
        pool.spawn(|| panic!("outside a query"));
        for divisor in [0, 2] {
            let answers = answers.clone();
            pool.spawn(move || answers.send(guarded(|| Ok(6 / divisor))).unwrap());
        }
        assert_eq!(Vec::from_iter(received.iter().take(2)), [Err(Failure::Bug), Ok(3)]);
    }
}
