//! The rows on real projects.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, ensure};
use haskell::Program;

use super::Bench;
use crate::measure::{Samples, median_run, run};
use crate::table::{Goal, Line, count, speed};

const TREE_SITTER: &str = include_str!("../../tree_sitter_speed.py");
/// Hlint gets one module in so many, since it would take ten minutes over all.
const SAMPLE_STRIDE: usize = 40;
const MEGABYTES: f64 = 500.0;

struct Source {
    path: PathBuf,
    text: Arc<str>,
}

impl Source {
    fn is_module(&self) -> bool {
        self.path.extension().is_some_and(|it| it == "hs")
    }
}

pub(super) fn parse(bench: &Bench) -> anyhow::Result<Vec<Line>> {
    let sources = sources(folder(bench)?)?;
    let mut host = ide::Host::default();
    let files = host.set_files(sources.iter().map(|it| (it.path.clone(), it.text.clone())));
    let modules: Vec<base::SourceFile> =
        files.into_iter().zip(&sources).filter(|it| it.1.is_module()).map(|it| it.0).collect();
    let analysis = host.snapshot();
    let ours = Samples::take(5, |_| {
        let start = Instant::now();
        analysis.with_db(|db| {
            let program = Program { db, project: analysis.haskell_project() };
            modules.iter().for_each(|&file| drop(program.parse_afresh(file)));
        })?;
        Ok(start.elapsed().as_secs_f64())
    })?;
    let peer = Samples::take(3, |_| tree_sitter(&sources))?;
    let lines = lines_in(&sources);
    Ok(vec![Line {
        work: format!("Parsing the corpus, {} lines, on one thread", count(lines)),
        ours: speed(lines, ours.median()),
        peer: format!("tree-sitter-haskell, {}", speed(lines, peer.median())),
        goal: Goal::TimesFaster(5.0),
        ratio: peer.median() / ours.median(),
    }])
}

fn tree_sitter(sources: &[Source]) -> anyhow::Result<f64> {
    let mut command = Command::new("python3");
    let mut python =
        command.args(["-c", TREE_SITTER]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let modules = sources.iter().filter(|it| it.is_module());
    let paths: String = modules.map(|it| format!("{}\n", it.path.display())).collect();
    python.stdin.take().context("no pipe")?.write_all(paths.as_bytes())?;
    let output = python.wait_with_output()?;
    ensure!(output.status.success(), "tree-sitter failed");
    Ok(String::from_utf8(output.stdout)?.trim().parse()?)
}

pub(super) fn check(bench: &Bench) -> anyhow::Result<Vec<Line>> {
    let corpus = folder(bench)?;
    let check = |folder: &Path| median_run(3, || run(folder, &bench.interlock, &["check"]));
    let mut sample = sources(corpus)?;
    let lines = lines_in(&sample);
    sample.retain(Source::is_module);
    let sample: Vec<_> = sample.into_iter().step_by(SAMPLE_STRIDE).collect();
    let hlint = run(corpus, "hlint", &Vec::from_iter(sample.iter().map(|it| &it.path)))?;
    let beside_hlint = |work: String, lines: usize, seconds: f64| Line {
        work,
        ours: speed(lines, seconds),
        peer: format!("hlint on one core, {}", speed(lines_in(&sample), hlint.seconds)),
        goal: Goal::TimesFaster(100.0),
        ratio: (lines as f64 / seconds) / (lines_in(&sample) as f64 / hlint.seconds),
    };

    let mut projects = Vec::new();
    for entry in corpus.read_dir()? {
        let project = entry?.path();
        if project.is_dir() {
            let (name, lines) =
                (project.strip_prefix(corpus)?.display(), lines_in(&sources(&project)?));
            let work =
                format!("`check` of the slowest project by line: {name}, {} lines", count(lines));
            projects.push(beside_hlint(work, lines, check(&project)?.seconds));
        }
    }
    let slowest = projects.into_iter().min_by(|one, other| one.ratio.total_cmp(&other.ratio));
    let whole = check(corpus)?;
    Ok(vec![
        beside_hlint("`check` of the whole corpus".to_owned(), lines, whole.seconds),
        slowest.context("the corpus has no project")?,
        Line {
            work: "Memory for the whole corpus at once".to_owned(),
            ours: format!("{:.0} MB", whole.megabytes),
            peer: format!("{MEGABYTES} MB"),
            goal: Goal::AtMostTimes(1.0),
            ratio: whole.megabytes / MEGABYTES,
        },
    ])
}

fn folder(bench: &Bench) -> anyhow::Result<&Path> {
    bench.corpus.as_deref().context("it needs --corpus")
}

/// Modules, manifests and headers, in the order of their paths.
fn sources(folder: &Path) -> anyhow::Result<Vec<Source>> {
    let mut sources = Vec::new();
    for entry in ignore::WalkBuilder::new(folder).sort_by_file_name(Ord::cmp).build() {
        let path = entry?.into_path();
        if ide::is_haskell_project_file(&path) && path.is_file() {
            let text = String::from_utf8_lossy(&std::fs::read(&path)?).into();
            sources.push(Source { path, text });
        }
    }
    Ok(sources)
}

fn lines_in(sources: &[Source]) -> usize {
    sources.iter().filter(|it| it.is_module()).map(|it| it.text.lines().count()).sum()
}
