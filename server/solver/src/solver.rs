//! Answers queries from memory where it can, and otherwise from Z3.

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
        if let Some(known) = self.memory.recall(&bytes) {
            return known;
        }
        let answer = match &self.command {
            None => backend::answer(query),
            Some(command) => self
                .ask_worker(command, &bytes, while_waiting)
                .unwrap_or_else(|error| Answer::Failed(error.to_string())),
        };
        if !matches!(answer, Answer::Failed(_)) {
            self.memory.remember(&bytes, answer.clone());
        }
        answer
    }

    fn ask_worker(
        &self,
        command: &WorkerCommand,
        query: &[u8],
        while_waiting: &dyn Fn(),
    ) -> std::io::Result<Answer> {
        let idle = self.idle().pop().and_then(|mut worker| worker.is_fit().then_some(worker));
        let mut worker = idle.map_or_else(|| Worker::start(command), Ok)?;
        let answer = worker.ask(query, while_waiting)?;
        self.idle().push(worker);
        Ok(answer)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
