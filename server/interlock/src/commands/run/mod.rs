//! `interlock run`

mod mil;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use base::Language;

use super::Status;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// How many threads can run at once [default: all]
    #[arg(long, value_name = "N")]
    processors: Option<NonZeroUsize>,
    /// Picks the schedule
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// When to give up [default: 100000, or 20000000 with --explore]
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    /// Print each step
    #[arg(long)]
    trace: bool,
    /// Search all schedules for a deadlock, a race or a stuck thread
    #[arg(long)]
    explore: bool,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<Status> {
    match Language::of_path(&arguments.path) {
        Some(Language::Mil) => mil::run(&arguments),
        _ => anyhow::bail!("cannot run {}: it is no .mil file", arguments.path.display()),
    }
}
