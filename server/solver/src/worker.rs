//! Z3 in a process of its own, which may crash or be killed. Messages are length-prefixed.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::{Answer, backend};

/// Steps decide verdicts. This only catches a solver that ignores them.
const PATIENCE: Duration = Duration::from_secs(20);
/// How soon a cancelled query gives up its worker, which costs more than most queries to replace.
const POLL: Duration = Duration::from_millis(15);
/// A context never gives back all of its memory.
const QUERIES_PER_WORKER: u32 = 20_000;
const MEGABYTES_PER_WORKER: &str = "2048";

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
    input: ChildStdin,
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
        std::thread::spawn(move || forward(output, &sender));
        Ok(Worker { process, input, answers, asked: 0 })
    }

    pub(crate) fn is_fit(&mut self) -> bool {
        self.asked < QUERIES_PER_WORKER && matches!(self.process.try_wait(), Ok(None))
    }

    pub(crate) fn ask(&mut self, query: &[u8], while_waiting: &dyn Fn()) -> io::Result<Answer> {
        self.asked += 1;
        send(&mut self.input, query)?;
        let start = Instant::now();
        while start.elapsed() < PATIENCE {
            match self.answers.recv_timeout(POLL) {
                Ok(bytes) => return postcard::from_bytes(&bytes).map_err(io::Error::other),
                Err(RecvTimeoutError::Timeout) => while_waiting(),
                Err(RecvTimeoutError::Disconnected) => return Err(io::Error::other("it stopped")),
            }
        }
        Err(io::Error::other("it did not answer in time"))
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
