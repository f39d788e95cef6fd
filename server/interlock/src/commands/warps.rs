//! `interlock warps`

use std::path::PathBuf;

use base::Language;

use super::Status;
use crate::load::Workspace;
use crate::{report, terminal};

#[derive(clap::Args)]
pub(crate) struct Arguments {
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
        terminal::print(&format!("{}{table}\n", if count == 0 { "" } else { "\n" }))?;
    }
    Ok(Status::Clean)
}
