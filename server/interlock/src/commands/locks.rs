//! `interlock locks`

use std::path::PathBuf;

use base::{Code, Severity};
use ide::Stage;

use super::Status;
use crate::load::Workspace;
use crate::terminal;

const HELP: &str = "\
Examples:
  interlock locks src
  interlock locks bank.mil --format dot | dot -Tsvg > locks.svg

`a ≺ b` says that b is taken while a is held. It reads MIL and Haskell.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// Files, and folders to search
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the order; `dot` is for Graphviz
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Dot,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<Status> {
    let workspace = Workspace::load(&arguments.paths)?;
    let analysis = workspace.snapshot();
    let mut diagrams = Vec::new();
    for &file in workspace.named() {
        let path = workspace.shown_path(file);
        let findings = analysis.findings(file, Stage::Quick)?.diagnostics;
        if findings.iter().any(|it| it.severity == Severity::Error && it.code != Code::LockOrder) {
            terminal::warning(&format!("{path} has errors, so its order may be incomplete"));
        }
        for mut diagram in analysis.lock_diagrams(file)? {
            diagram.title = format!("{path}: {}", diagram.title);
            diagrams.push(diagram);
        }
    }
    terminal::print(&terminal::harmless(&match arguments.format {
        Format::Text if diagrams.is_empty() => "No locks.\n".to_owned(),
        Format::Text => lock_order::to_text(&diagrams),
        Format::Dot => lock_order::to_dot(&diagrams),
    }))?;
    Ok(workspace.status())
}
