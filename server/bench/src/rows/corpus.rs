//! The rows on real projects.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, ensure};
use haskell::Program;

use super::Bench;
use crate::measure::{Run, Samples, median_run, run};
use crate::table::{Goal, Line, count, speed};

const TREE_SITTER: &str = include_str!("../../tree_sitter_speed.py");
/// Of a larger project hlint gets an even sample, since it would take many minutes over all.
const LINES_FOR_HLINT: usize = 10_000;
const TIMES_HLINT: f64 = 100.0;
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

/// Seconds for so many lines.
struct Timing {
    lines: usize,
    ours: f64,
    hlint: f64,
}

impl Timing {
    fn ratio(&self) -> f64 {
        self.hlint / self.ours
    }

    fn line(&self, work: String) -> Line {
        Line {
            work,
            ours: speed(self.lines, self.ours),
            peer: format!("hlint on one core, {}", speed(self.lines, self.hlint)),
            goal: Goal::TimesFaster(TIMES_HLINT),
            ratio: self.ratio(),
        }
    }
}

fn beside_hlint(bench: &Bench, project: &Path) -> anyhow::Result<Timing> {
    let mut modules = sources(project)?;
    modules.retain(Source::is_module);
    let lines = lines_in(&modules);
    ensure!(lines > 0, "{} has no Haskell", project.display());
    let sample = Vec::from_iter(modules.into_iter().step_by(lines.div_ceil(LINES_FOR_HLINT)));
    let hlint = run(project, "hlint", &Vec::from_iter(sample.iter().map(|it| &it.path)))?.seconds;
    let ours = check_folder(bench, project)?.seconds;
    Ok(Timing { lines, ours, hlint: hlint * lines as f64 / lines_in(&sample) as f64 })
}

fn check_folder(bench: &Bench, folder: &Path) -> anyhow::Result<Run> {
    median_run(5, || run(folder, &bench.interlock, &["check"]))
}

pub(super) fn check(bench: &Bench) -> anyhow::Result<Vec<Line>> {
    let corpus = folder(bench)?;
    let mut projects = Vec::new();
    for entry in corpus.read_dir()? {
        let entry = entry?;
        if entry.path().is_dir() {
            projects.push((entry.file_name(), beside_hlint(bench, &entry.path())?));
        }
    }
    projects.sort_by(|one, other| one.1.ratio().total_cmp(&other.1.ratio()));
    ensure!(!projects.is_empty(), "the corpus has no project");
    let ranked = |rank: &str, index: usize| {
        let (name, timing) = &projects[index];
        let (name, lines) = (name.display(), count(timing.lines));
        timing.line(format!("`check` of the {rank} project by this ratio: {name}, {lines} lines"))
    };
    let whole = check_folder(bench, corpus)?;
    let all = Timing {
        lines: projects.iter().map(|it| it.1.lines).sum(),
        ours: whole.seconds,
        hlint: projects.iter().map(|it| it.1.hlint).sum(),
    };
    Ok(vec![
        all.line("`check` of the whole corpus".to_owned()),
        ranked("median", (projects.len() - 1) / 2),
        ranked("worst", 0),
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
