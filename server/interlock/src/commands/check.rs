//! `interlock check`

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use base::{Findings, Severity, SourceFile};
use clap::ColorChoice;
use ide::{Analysis, Cancellable, Stage};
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

/// How much text is checked before its syntax trees and lowered bodies are freed, which keeps a
/// batch under 500 MB. What is needed again after that is parsed again.
const BYTES_PER_BATCH: usize = 8 << 20;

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
    let mut workspace = Workspace::load(&arguments.paths)?;
    let checked = check_all(&mut workspace, |analysis, file| analysis.findings(file, Stage::Full));
    let mut status = workspace.status();
    for bug in bugs(&workspace, &checked) {
        terminal::error(&bug);
        status = Status::Failed;
    }
    let mut report = Report::new(&workspace);
    checked.into_iter().flatten().for_each(|findings| report.add_file(findings));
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

/// What each panic cost.
fn bugs(workspace: &Workspace, checked: &[Option<Findings>]) -> BTreeSet<String> {
    let of_file = |(&file, findings): (_, &Option<Findings>)| match findings {
        Some(findings) => {
            findings.failures.iter().map(|it| format!("a bug in Interlock stopped {it}")).collect()
        }
        None => {
            let path = workspace.shown_path(file);
            vec![format!("{path} was not checked, because of a bug in Interlock")]
        }
    };
    workspace.named().iter().zip(checked).flat_map(of_file).collect()
}

/// A panic that no check contains costs the findings of one file.
fn check_all(
    workspace: &mut Workspace,
    findings_of: impl Fn(&Analysis, SourceFile) -> Cancellable<Findings> + Sync,
) -> Vec<Option<Findings>> {
    let files = workspace.named().to_vec();
    let batches = batches(&workspace.snapshot(), &files, BYTES_PER_BATCH);
    if batches.len() > 1 {
        workspace.keep_few_bodies();
    }
    let progress = Progress::start("Checking", 3 * files.len());
    in_batches(workspace, &batches, &progress, Analysis::prepare);
    prove_all(workspace.snapshot(), &files, &progress);
    in_batches(workspace, &batches, &progress, run_race_tasks);
    let checked = in_batches(workspace, &batches, &progress, findings_of);
    let (analysis, configurations) = (workspace.snapshot(), workspace.configurations());
    let configured = |(&file, findings): (_, Option<_>)| {
        Some(configurations.apply(analysis.path(file), findings?))
    };
    files.iter().zip(checked).map(configured).collect()
}

/// Each has at most `limit` bytes of text, or else one file.
fn batches(analysis: &Analysis, files: &[SourceFile], limit: usize) -> Vec<Vec<SourceFile>> {
    let (mut batches, mut bytes) = (Vec::<Vec<_>>::new(), 0);
    for &file in files {
        let size = analysis.text(file).len();
        bytes += size;
        match batches.last_mut() {
            Some(batch) if bytes <= limit => batch.push(file),
            _ => {
                batches.push(vec![file]);
                bytes = size;
            }
        }
    }
    batches
}

fn in_batches<T: Send>(
    workspace: &mut Workspace,
    batches: &[Vec<SourceFile>],
    progress: &Progress,
    work: impl Fn(&Analysis, SourceFile) -> Cancellable<T> + Sync,
) -> Vec<Option<T>> {
    let mut results = Vec::new();
    for batch in batches {
        if batches.len() > 1 {
            workspace.release_trees();
        }
        let run = |analysis: &mut Analysis, &file| {
            let result = guarded(|| work(analysis, file));
            progress.advance();
            result
        };
        results.par_extend(batch.par_iter().with_max_len(1).map_with(workspace.snapshot(), run));
    }
    results
}

/// A core that has run out of files takes functions from the file of another.
fn run_race_tasks(analysis: &Analysis, file: SourceFile) -> Cancellable<()> {
    let tasks = analysis.race_tasks(file)?.into_par_iter();
    tasks.try_for_each_with(analysis.clone(), |analysis, task| analysis.run_race_task(task))
}

/// Shares the proofs out among the cores, which the files that wait for them would not do. One
/// that fails here fails again when its file is checked.
fn prove_all(analysis: Analysis, files: &[SourceFile], progress: &Progress) {
    let proofs = files.iter().map_while(|&file| guarded(|| analysis.own_proofs(file)));
    let proofs = Vec::from_iter(proofs.flatten());
    progress.add_tasks(proofs.len());
    proofs.into_par_iter().with_max_len(1).for_each_with(analysis, |analysis, proof| {
        guarded(|| analysis.prove(proof));
        progress.advance();
    });
}

fn guarded<T>(work: impl FnOnce() -> Cancellable<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()?.ok()
}

#[cfg(test)]
mod tests {
    use base::TextSize;

    use super::*;

    #[test]
    fn a_batch_ends_before_the_file_that_would_overfill_it() {
        let mut host = ide::Host::default();
        let file =
            |(name, size): (char, usize)| host.set_file(format!("/{name}.hs"), " ".repeat(size));
        let files = Vec::from_iter(('a'..).zip([4, 6, 1, 30, 2, 2]).map(file));
        let expected = [&files[..2], &files[2..3], &files[3..4], &files[4..]];
        assert_eq!(batches(&host.snapshot(), &files, 10), expected);
    }

    #[test]
    fn a_panic_costs_the_findings_of_one_file() {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in [("a.mil", "main () { jump x }"), ("b.mil", ""), ("c.warp", "void f(;")]
        {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let mut workspace = Workspace::load(&[folder.path().to_owned()]).unwrap();
        let mut checked = check_all(&mut workspace, |analysis, file| {
            // The empty file has no such place.
            analysis.line_index(file)?.line_col(TextSize::new(5));
            analysis.findings(file, Stage::Full)
        });
        let counts = checked.iter().map(|it| Some(it.as_ref()?.diagnostics.len()));
        assert_eq!(Vec::from_iter(counts), [Some(1), None, Some(1)]);

        checked[0].as_mut().unwrap().failures.push("the proof of `f`".to_owned());
        let said = Vec::from_iter(bugs(&workspace, &checked));
        assert!(said[0].ends_with("b.mil was not checked, because of a bug in Interlock"));
        assert_eq!(said[1..], ["a bug in Interlock stopped the proof of `f`"]);
    }
}
