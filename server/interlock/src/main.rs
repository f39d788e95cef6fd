//! The `interlock` executable: the command line, and all input and output.

mod commands;
mod explanation;
mod load;
mod lsp;
mod progress;
mod report;
mod solver;
mod terminal;
mod threads;

use std::process::ExitCode;

use anyhow::Context;
use clap::Parser;

use crate::commands::{Cli, Command, Status};

/// Trees and terms are many small blocks, made on one thread and freed on another.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Syntax trees are walked by recursion, as deep as the limits on nesting allow.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    threads::spare_address_space();
    let status = run(Cli::parse().command).unwrap_or_else(|error| {
        terminal::error(&format!("{error:#}"));
        Status::Failed
    });
    ExitCode::from(status as u8)
}

fn run(command: Command) -> anyhow::Result<Status> {
    if !matches!(command, Command::SolverWorker) {
        threads::start_pool()?;
    }
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| command.run());
    let thread = thread.context(threads::CANNOT_START)?;
    thread.join().map_err(|_| anyhow::anyhow!("stopped by a bug in Interlock"))?
}
