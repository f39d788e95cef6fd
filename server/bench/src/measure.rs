//! Time and memory of other processes, on Linux.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Output};
use std::time::Instant;

use anyhow::{Context, ensure};

pub(crate) struct Samples(Vec<f64>);

impl Samples {
    /// There must be at least one.
    pub(crate) fn of(mut values: Vec<f64>) -> Samples {
        values.sort_by(f64::total_cmp);
        Samples(values)
    }

    pub(crate) fn take(
        count: usize,
        sample: impl FnMut(usize) -> anyhow::Result<f64>,
    ) -> anyhow::Result<Samples> {
        Ok(Samples::of((0..count).map(sample).collect::<Result<_, _>>()?))
    }

    pub(crate) fn median(&self) -> f64 {
        self.0[self.0.len() / 2]
    }

    pub(crate) fn p95(&self) -> f64 {
        self.0[(self.0.len() * 95).div_ceil(100) - 1]
    }
}

pub(crate) struct Run {
    pub(crate) seconds: f64,
    /// The peak resident size of the process itself.
    pub(crate) megabytes: f64,
    pub(crate) output: Output,
}

/// Runs a program in `folder` to its end. Status 1 is how a checker says that it found something.
pub(crate) fn run(
    folder: &Path,
    program: impl AsRef<OsStr>,
    arguments: &[impl AsRef<OsStr>],
) -> anyhow::Result<Run> {
    let mut command = Command::new("time");
    command.current_dir(folder).args(["--quiet", "--format=\n%M"]).arg(&program).args(arguments);
    let start = Instant::now();
    let output = command.output().context("cannot run GNU time")?;
    let seconds = start.elapsed().as_secs_f64();
    let errors = String::from_utf8_lossy(&output.stderr);
    let name = program.as_ref().display();
    ensure!(matches!(output.status.code(), Some(0 | 1)), "{name} failed: {errors}");
    let kilobytes: f64 = errors.lines().last().unwrap_or_default().parse()?;
    Ok(Run { seconds, megabytes: kilobytes / 1024.0, output })
}

/// Of several runs, the one with the median time.
pub(crate) fn median_run(
    count: usize,
    mut run: impl FnMut() -> anyhow::Result<Run>,
) -> anyhow::Result<Run> {
    let mut runs = (0..count).map(|_| run()).collect::<Result<Vec<_>, _>>()?;
    runs.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
    Ok(runs.swap_remove(count / 2))
}

/// Of a running process and its children. Pages that they share count once.
pub(crate) fn resident_megabytes(process: u32) -> f64 {
    let read = |path: &Path| std::fs::read_to_string(path).unwrap_or_default();
    let folder = Path::new("/proc").join(process.to_string());
    let figures = read(&folder.join("smaps_rollup"));
    let kilobytes = field(&figures, "Pss:").and_then(|it| it.strip_suffix(" kB")?.parse().ok());
    let threads = folder.join("task").read_dir().into_iter().flatten().flatten();
    let children: String = threads.map(|it| read(&it.path().join("children"))).collect();
    let children = children.split_whitespace().filter_map(|it| it.parse().ok());
    kilobytes.unwrap_or(0.0) / 1024.0 + children.map(resident_megabytes).sum::<f64>()
}

pub(crate) fn hardware() -> String {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = field(&processors, "model name\t:").unwrap_or("an unknown processor");
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let version = |program: &str, arguments: &[&str]| {
        let output = Command::new(program).args(arguments).output();
        output.map_or("missing".into(), |it| String::from_utf8_lossy(&it.stdout).trim().to_owned())
    };
    format!(
        "Measured on {cores} cores of {model}, with Z3 {}, GHC {} and hlint {}.",
        version("pkg-config", &["--modversion", "z3"]),
        version("ghc", &["--numeric-version"]),
        version("hlint", &["--numeric-version"]),
    )
}

fn field<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.lines().find_map(|line| line.strip_prefix(key)).map(str::trim)
}
