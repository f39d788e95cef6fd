//! `interlock check`

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use base::{Findings, Severity};
use clap::ColorChoice;
use ide::Stage;
use rayon::prelude::*;

use super::Status;
use crate::load::Workspace;
use crate::progress::Progress;
use crate::report::{self, Report};
use crate::terminal;

const HELP: &str = "\
Examples:
  interlock check                  Everything under this folder
  interlock check src/Bank.hs      One file, judged within its whole project
  interlock check --format sarif > interlock.sarif

Exits with 0 if there is no error or warning, 1 if there is one, and 2 if it could not do its job.
A comment `interlock: ignore CODE` silences one finding. The nearest interlock.toml above a file
sets excluded paths, severities and the proof budget.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// Files, and folders to search; what .gitignore lists is left out of a search
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the report
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    color: ColorChoice,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Human,
    Json,
    Sarif,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<Status> {
    let workspace = Workspace::load(&arguments.paths)?;
    let mut status = workspace.status();
    let mut report = Report::new(&workspace);
    for (&file, findings) in workspace.named().iter().zip(check_all(&workspace)) {
        match findings {
            Some(findings) => report.add_file(findings),
            None => {
                let path = workspace.shown_path(file);
                terminal::error(&format!("{path} was not checked, because of a bug in Interlock"));
                status = Status::Failed;
            }
        }
    }
    if report.count(Severity::Error) + report.count(Severity::Warning) > 0 {
        status = status.max(Status::Findings);
    }
    terminal::print(&match arguments.format {
        Format::Human => report::human::render(&report, &terminal::renderer(arguments.color))?,
        Format::Json => report::json::render(&report)?,
        Format::Sarif => report::sarif::render(&report, status)?,
    })?;
    // Freeing every query's result would only delay the exit.
    drop(report);
    std::mem::forget(workspace);
    Ok(status)
}

/// A panic costs the findings of one file.
fn check_all(workspace: &Workspace) -> Vec<Option<Findings>> {
    let configurations = workspace.configurations();
    let progress = Progress::start("Checking", workspace.named().len());
    let check = |analysis: &mut ide::Analysis, &file| {
        let findings = catch_unwind(AssertUnwindSafe(|| analysis.findings(file, Stage::Full)));
        progress.advance();
        Some(configurations.apply(analysis.path(file), findings.ok()?.ok()?))
    };
    workspace.named().par_iter().with_max_len(1).map_with(workspace.snapshot(), check).collect()
}
