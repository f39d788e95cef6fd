//! `interlock annotate`

use std::io::IsTerminal;
use std::path::PathBuf;

use base::Language;
use mil::AnnotateError;

use super::Status;
use crate::load::{Workspace, decode};
use crate::{report, terminal};

const HELP: &str = "\
Example:
  interlock annotate bank.mil > ordered.mil

Comments and layout are kept, and the file is not changed. Exits with 1 if it has errors.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// The program
    #[arg(value_name = "FILE.mil")]
    path: PathBuf,
}

pub(super) fn run(Arguments { path }: Arguments) -> anyhow::Result<Status> {
    let (workspace, file) = Workspace::load_one(&path, Language::Mil)?;
    match workspace.snapshot().with_db(|db| mil::annotate(db, file))? {
        Ok(text) if std::io::stdout().is_terminal() => terminal::print(&terminal::harmless(&text))?,
        Ok(text) => {
            let original = decode::read(&path)?;
            if original.is_guessed {
                terminal::warning(&format!(
                    "{} is not in UTF-8 and was read as Latin-1; if it is not, convert it first",
                    path.display()
                ));
            }
            terminal::print(&text.replace('\n', original.line_ending))?;
        }
        Err(AnnotateError::Rejected) => {
            report::show_obstacles(&workspace, file)?;
            terminal::error(&format!("{} has errors, so it has no order to write", path.display()));
            return Ok(Status::Findings);
        }
        Err(error) => return Err(error.into()),
    }
    Ok(Status::Clean)
}
