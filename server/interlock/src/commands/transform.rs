//! `interlock transform`

use std::path::PathBuf;

use base::{Language, SourceFile};
use ide::{Analysis, Cancellable};

use super::Status;
use crate::load::Workspace;
use crate::terminal;

const HELP: &str = "\
Example:
  interlock transform src/Bank.hs

It shows what the proofs are about: the contracts, and the transactions that touch a variable that
an INVARIANT names.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// The module, which is read within its project
    #[arg(value_name = "FILE.hs")]
    path: PathBuf,
}

pub(super) fn run(Arguments { path }: Arguments) -> anyhow::Result<Status> {
    let is_literate = Language::of_path(&path) == Some(Language::LiterateHaskell);
    let language = if is_literate { Language::LiterateHaskell } else { Language::Haskell };
    let (workspace, file) = Workspace::load_one(&path, language)?;
    terminal::print(&terminal::harmless(&text(&workspace.snapshot(), file)?))?;
    Ok(Status::Clean)
}

/// The editor shows the same.
pub(crate) fn text(analysis: &Analysis, file: SourceFile) -> Cancellable<String> {
    let mut sections = Vec::new();
    for form in analysis.transformed(file)? {
        let line = analysis.position(file, form.location.range.start())?.line;
        sections.push(format!("-- The {} on line {line}\n{}\n", form.kind.name(), form.text));
    }
    if sections.is_empty() {
        sections.push(
            "-- No contract here, and no transaction that touches a guarded variable.\n".to_owned(),
        );
    }
    Ok(sections.join("\n"))
}
