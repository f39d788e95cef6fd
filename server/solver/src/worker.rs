//! Z3 in a process of its own, which may crash or be killed. Messages are length-prefixed.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::{Answer, backend};

/// Steps decide verdicts. Time only catches a solver that ignores them.
const LEAST_PATIENCE: Duration = Duration::from_secs(5);
const PATIENCE_PER_STEP: Duration = Duration::from_micros(15);
/// How soon a cancelled query gives up its worker, which costs more than most queries to replace.
const POLL: Duration = Duration::from_millis(15);
/// A context never gives back all of its memory.
const QUERIES_PER_WORKER: u32 = 2_000;
const MEGABYTES_PER_WORKER: &str = "2048";
/// An empty pipe takes this much whether or not anything reads it.
const PIPE_BYTES: usize = 8 << 10;

/// Starts a process that calls [`serve`].
#[derive(Clone, Debug)]
pub struct WorkerCommand {
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
}

/// Answers the queries on standard input, and leaves the process as soon as that closes.
pub fn serve() -> io::Result<()> {
    z3::set_global_param("memory_max_size", MEGABYTES_PER_WORKER);
    let (sender, queries) = mpsc::channel();
    std::thread::spawn(move || {
        forward(io::stdin().lock(), &sender);
        std::process::exit(0);
    });
    backend::warm_up();
    for bytes in queries {
        let query = postcard::from_bytes(&bytes).map_err(io::Error::other)?;
        let answer = postcard::to_stdvec(&backend::answer(&query)).map_err(io::Error::other)?;
        send(&mut io::stdout().lock(), &answer)?;
    }
    Ok(())
}

/// Dropping it ends the process.
pub(crate) struct Worker {
    process: Child,
    input: Arc<ChildStdin>,
    answers: Receiver<Vec<u8>>,
    asked: u32,
}

impl Worker {
    pub(crate) fn start(command: &WorkerCommand) -> io::Result<Worker> {
        let mut process = Command::new(&command.program)
            .args(&command.arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let pipes = process.stdin.take().zip(process.stdout.take());
        let (input, output) = pipes.ok_or_else(|| io::Error::other("it has no pipes"))?;
        let (sender, answers) = mpsc::channel();
        let worker = Worker { process, input: Arc::new(input), answers, asked: 0 };
        std::thread::Builder::new().spawn(move || forward(output, &sender))?;
        Ok(worker)
    }

    pub(crate) fn is_worn(&self) -> bool {
        self.asked >= QUERIES_PER_WORKER
    }

    pub(crate) fn is_alive(&mut self) -> bool {
        matches!(self.process.try_wait(), Ok(None))
    }

    /// An error of the kind `TimedOut` says that the worker hangs.
    pub(crate) fn ask(
        &mut self,
        query: &[u8],
        steps: u32,
        while_waiting: &dyn Fn(),
    ) -> io::Result<Answer> {
        self.asked += 1;
        self.hand_over(query)?;
        // Polls are counted, so that the time in which this process is suspended is not.
        let patience = LEAST_PATIENCE + PATIENCE_PER_STEP * steps;
        for _ in 0..patience.as_millis() / POLL.as_millis() {
            match self.answers.recv_timeout(POLL) {
                Ok(bytes) => return postcard::from_bytes(&bytes).map_err(io::Error::other),
                Err(RecvTimeoutError::Timeout) => while_waiting(),
                Err(RecvTimeoutError::Disconnected) => return Err(io::Error::other("it stopped")),
            }
        }
        Err(io::Error::new(io::ErrorKind::TimedOut, "it did not answer in time"))
    }

    /// Never waits for the worker to read. If the write fails, so will the wait for the answer.
    fn hand_over(&self, query: &[u8]) -> io::Result<()> {
        if query.len() < PIPE_BYTES {
            _ = send(&mut &*self.input, query);
        } else {
            let (input, query) = (Arc::clone(&self.input), query.to_vec());
            std::thread::Builder::new().spawn(move || send(&mut &*input, &query))?;
        }
        Ok(())
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // Either fails only if the process is already gone.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn send(output: &mut impl Write, message: &[u8]) -> io::Result<()> {
    output.write_all(&[&(message.len() as u32).to_le_bytes(), message].concat())?;
    output.flush()
}

/// Passes messages on until either end closes.
fn forward(input: impl Read, sender: &mpsc::Sender<Vec<u8>>) {
    let mut input = io::BufReader::new(input);
    let mut length = [0; 4];
    while input.read_exact(&mut length).is_ok() {
        let mut message = vec![0; u32::from_le_bytes(length) as usize];
        if input.read_exact(&mut message).is_err() || sender.send(message).is_err() {
            return;
        }
    }
}
