//! `interlock run`

mod mil;
mod warp;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use base::Language;

use super::Status;

const HELP: &str = "\
Examples:
  interlock run bank.mil --seed 7 --trace
  interlock run bank.mil --explore
  interlock run sessions.warp --threads 8 --instances 100000";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// A .mil or .warp file
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// How many threads can run at once [default: all]
    #[arg(long, value_name = "N")]
    processors: Option<NonZeroUsize>,
    /// Picks the schedule of MIL, or the arguments of map transactions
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
    #[command(flatten)]
    warp: warp::Options,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<Status> {
    let Arguments { processors, steps, trace, explore, .. } = arguments;
    match Language::of_path(&arguments.path) {
        Some(Language::Mil) if arguments.warp != warp::Options::default() => {
            anyhow::bail!("--threads, --instances, --keys and --strategy are for .warp files")
        }
        Some(Language::Warp) if processors.is_some() || steps.is_some() || trace || explore => {
            anyhow::bail!("--processors, --steps, --trace and --explore are for .mil files")
        }
        Some(Language::Mil) => mil::run(&arguments),
        Some(Language::Warp) => warp::run(&arguments),
        _ => anyhow::bail!("cannot run {}: it is no .mil or .warp file", arguments.path.display()),
    }
}
