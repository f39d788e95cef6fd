//! Measures the real executable beside its peers, and prints the table of `docs/performance.md`.

mod editor;
mod generate;
mod measure;
mod rows;
mod table;

use std::path::PathBuf;

use anyhow::Context;
use clap::{Parser, ValueEnum};

use crate::rows::{Bench, Row};

/// The executable's, since parsing is measured in this process.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
#[command(name = "scripts/bench")]
struct Arguments {
    /// The rows to measure; all, if none is named
    rows: Vec<Row>,
    /// A folder with a checkout of each project in server/bench/corpus.tsv
    #[arg(long, value_name = "FOLDER")]
    corpus: Option<PathBuf>,
    /// The executable to measure, if not the one that was just built
    #[arg(long, value_name = "PATH")]
    interlock: Option<PathBuf>,
    /// Write the generated programs here, and leave them
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
}

fn main() -> anyhow::Result<()> {
    let Arguments { rows, corpus, interlock, keep } = Arguments::parse();
    let rows = if rows.is_empty() { Row::value_variants() } else { &rows };
    let scratch = tempfile::tempdir()?;
    let beside = std::env::current_exe()?.with_file_name("interlock");
    let bench = Bench {
        interlock: interlock
            .unwrap_or(beside)
            .canonicalize()
            .context("no executable to measure")?,
        corpus: corpus.map(|it| it.canonicalize()).transpose().context("no such corpus")?,
        folder: std::path::absolute(keep.as_deref().unwrap_or(scratch.path()))?,
    };
    table::print_heading();
    let mut failures = 0;
    for row in rows {
        match row.measure(&bench) {
            Ok(lines) => lines.iter().for_each(table::Line::print),
            Err(error) => {
                eprintln!("error: {row:?} was not measured: {error:#}");
                failures += 1;
            }
        }
    }
    println!("\n{}", measure::hardware());
    anyhow::ensure!(failures == 0, "{failures} of the rows are missing");
    Ok(())
}
