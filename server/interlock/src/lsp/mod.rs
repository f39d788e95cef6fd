//! The language server.
//!
//! [`backend`] turns each message into an event, in the order of arrival and before any await.
//! One thread, [`state`], takes the events and is the only writer. Requests and checks run on
//! snapshots in two pools, so that a long proof delays no hover; the next edit cancels both.

mod backend;
mod capabilities;
mod checks;
mod diagnostics;
mod disk;
mod document;
mod markup;
mod outbox;
mod pool;
mod proving;
mod reports;
mod requests;
mod retries;
mod snapshot;
mod state;
mod transport;

use crate::commands::Status;

const HELP: &str = "\
An editor starts it, with the command:
  interlock lsp --stdio

It gives the findings of `interlock check` as you type, and ends when the editor does.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// Accepted for editors that pass it; standard input and output are always used
    #[arg(long)]
    stdio: bool,
}

pub(crate) fn run(_: Arguments) -> anyhow::Result<Status> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let status = runtime.block_on(transport::serve());
    // A write to an editor that has stopped reading must not keep the process alive.
    runtime.shutdown_background();
    status
}
