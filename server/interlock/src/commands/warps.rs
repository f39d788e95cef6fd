//! `interlock warps`

use std::path::PathBuf;

use base::Language;

use super::Status;
use crate::load::Workspace;
use crate::{report, terminal};

const HELP: &str = "\
Example:
  interlock warps sessions.warp

A destination is where a serial order of the methods leads. Exits with 1 if the file has errors.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// The map transactions
    #[arg(value_name = "FILE.warp")]
    path: PathBuf,
}

pub(super) fn run(Arguments { path }: Arguments) -> anyhow::Result<Status> {
    let (workspace, file) = Workspace::load_one(&path, Language::Warp)?;
    let analysis = workspace.snapshot();
    let Some(tables) = analysis.with_db(|db| warp::warps(db, file))? else {
        report::show_obstacles(&workspace, file)?;
        terminal::error(&format!("{} has errors, so it has no destinations", path.display()));
        return Ok(Status::Findings);
    };
    for (count, table) in tables.enumerate() {
        let gap = if count == 0 { "" } else { "\n" };
        terminal::print(&terminal::harmless(&format!("{gap}{table}\n")))?;
    }
    Ok(Status::Clean)
}
