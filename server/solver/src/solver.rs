//! Answers queries from memory where it can, and otherwise from Z3.

use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::memory::Memory;
use crate::worker::Worker;
use crate::{Answer, Query, WorkerCommand, backend};

/// Shared by every thread. The default runs Z3 in the calling thread, where nothing can stop it.
#[derive(Default)]
pub struct Solver {
    command: Option<WorkerCommand>,
    idle: Mutex<Vec<Worker>>,
    memory: Memory,
    failures: AtomicUsize,
}

impl Solver {
    /// Workers start when they are first needed, one for each thread that waits.
    pub fn with_workers(command: WorkerCommand) -> Solver {
        Solver { command: Some(command), ..Solver::default() }
    }

    /// `while_waiting` is called now and then, and may cancel the query by unwinding.
    pub fn answer(&self, query: &Query, while_waiting: &dyn Fn()) -> Answer {
        let bytes = match postcard::to_stdvec(query) {
            Ok(bytes) => bytes,
            Err(error) => return Answer::Failed(error.to_string()),
        };
        let fingerprint = self.memory.fingerprint(&bytes);
        if let Some(known) = self.memory.recall(fingerprint) {
            return known;
        }
        let answer = match &self.command {
            None => backend::answer(query),
            Some(command) => self
                .ask_worker(command, |worker| worker.ask(&bytes, query.steps, while_waiting))
                .unwrap_or_else(|error| Answer::Failed(error.to_string())),
        };
        match answer {
            Answer::Failed(_) => _ = self.failures.fetch_add(1, Ordering::Relaxed),
            _ => self.memory.remember(fingerprint, answer.clone()),
        }
        answer
    }

    /// How many queries have been answered with [`Answer::Failed`].
    pub fn failures(&self) -> usize {
        self.failures.load(Ordering::Relaxed)
    }

    /// A worker may die through no fault of the query, so a new one gets a second try.
    fn ask_worker(
        &self,
        command: &WorkerCommand,
        ask: impl Fn(&mut Worker) -> io::Result<Answer>,
    ) -> io::Result<Answer> {
        let attempt = |mut worker: Worker| match ask(&mut worker)? {
            Answer::Failed(cause) => Err(io::Error::other(cause)),
            answer => {
                // A successor that starts now has warmed up by the next query.
                let next =
                    if worker.is_worn() { Worker::start(command).ok() } else { Some(worker) };
                self.idle().extend(next);
                Ok(answer)
            }
        };
        let idle = self.idle().pop().and_then(|mut worker| worker.is_alive().then_some(worker));
        match attempt(idle.map_or_else(|| Worker::start(command), Ok)?) {
            Err(error) if error.kind() != ErrorKind::TimedOut => attempt(Worker::start(command)?),
            outcome => outcome,
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
