//! Checks files in the background, in the order that they are given, and tells of long checks
//! as they go.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use base::{Findings, Obligation, SourceFile};
use ide::{Cancellable, Carried, Stage};
use serde::Serialize;
use tower_lsp_server::ls_types as lsp;

use super::diagnostics;
use super::pool::{self, Failure, Pool};
use super::proving::{Interim, Proving, Share};
use super::snapshot::Snapshot;
use super::state::Event;

/// Proofs that take longer are reported as they end, at intervals that double.
const FIRST_INTERVAL: Duration = Duration::from_millis(25);
const LONGEST_INTERVAL: Duration = Duration::from_millis(200);

/// Counts the batches of changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Revision(pub(super) u64);

pub(super) struct Task {
    pub(super) path: PathBuf,
    pub(super) work: Work,
    pub(super) previous: Option<Arc<Report>>,
}

pub(super) enum Work {
    Quick,
    /// The full stage of an open file. Several tasks may share it.
    Prove(Arc<Proving>),
    Interim(Interim),
    /// The full stage of a closed file, in one piece.
    Closed,
}

pub(super) struct Checked {
    pub(super) path: PathBuf,
    pub(super) revision: Revision,
    pub(super) outcome: Result<Report, Failure>,
}

/// What the editor shows of one file.
pub(super) struct Report {
    pub(super) stage: Stage,
    /// Short of the full stage, how many proofs it has the verdicts of.
    pub(super) proofs_ended: usize,
    pub(super) diagnostics: Vec<lsp::Diagnostic>,
    pub(super) marks: Vec<Mark>,
    /// Those of this revision alone.
    pub(super) findings: Findings,
    /// What only the full stage finds.
    carried: Carried,
}

/// An obligation and its verdict, which may also be `pending`.
#[derive(Clone, Debug, PartialEq, Serialize, serde::Deserialize)]
pub(super) struct Mark {
    pub(super) range: lsp::Range,
    pub(super) kind: String,
    pub(super) name: String,
    pub(super) verdict: String,
}

impl Report {
    pub(super) fn of_bug() -> Report {
        Report {
            stage: Stage::Full,
            proofs_ended: 0,
            diagnostics: vec![diagnostics::not_checked()],
            marks: Vec::new(),
            findings: Findings::default(),
            carried: Carried::default(),
        }
    }
}

type Queue = Arc<Mutex<VecDeque<Task>>>;

pub(super) struct Checks {
    pool: Pool,
    queue: Queue,
    results: mpsc::Sender<Event>,
    revision: Revision,
    provings: Vec<(PathBuf, Arc<Proving>)>,
    /// The tasks of closed files, which would take the cores from the open ones.
    held: Vec<Task>,
    /// When to look at the open files again, and how long that is after the last look.
    next_look: Option<(Instant, Duration)>,
}

impl Checks {
    pub(super) fn new(results: mpsc::Sender<Event>) -> std::io::Result<Checks> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Checks {
            pool: Pool::new("check", cores.clamp(2, 4))?,
            queue: Queue::default(),
            results,
            revision: Revision::default(),
            provings: Vec::new(),
            held: Vec::new(),
            next_look: None,
        })
    }

    pub(super) fn threads(&self) -> usize {
        self.pool.threads()
    }

    /// Replaces the tasks that have not begun.
    pub(super) fn start(&mut self, snapshot: &Snapshot, revision: Revision, tasks: Vec<Task>) {
        let (held, tasks): (_, Vec<_>) =
            tasks.into_iter().partition(|it| matches!(it.work, Work::Closed));
        let proving = |task: &Task| match &task.work {
            Work::Prove(proving) => Some((task.path.clone(), proving.clone())),
            _ => None,
        };
        self.provings = tasks.iter().filter_map(proving).collect();
        (self.revision, self.held) = (revision, held);
        self.next_look = Some((Instant::now() + FIRST_INTERVAL, FIRST_INTERVAL));
        std::mem::take(&mut self.queue).lock().unwrap_or_else(PoisonError::into_inner).clear();
        self.run(snapshot, &self.pool, &self.queue, tasks);
    }

    /// How long [`Checks::look`] can wait, if no report comes.
    pub(super) fn patience(&self) -> Option<Duration> {
        self.next_look.map(|(at, _)| at.saturating_duration_since(Instant::now()))
    }

    /// Whether the proofs of an open file have outlasted the first interval, and go on.
    pub(super) fn are_slow(&self) -> bool {
        self.next_look.is_some_and(|(_, interval)| interval > FIRST_INTERVAL)
    }

    /// Once the open files are done or prove slow, lets the closed ones begin. What is known of the
    /// slow ones is gathered in `spare`, since they may hold every thread of the checks.
    pub(super) fn look(&mut self, snapshot: &Snapshot, spare: &Pool) {
        let Some((at, interval)) = self.next_look else { return };
        let report = |path: &PathBuf| snapshot.reports.get(path);
        self.provings.retain(|(path, _)| report(path).is_none_or(|it| it.stage != Stage::Full));
        if !self.provings.is_empty() && Instant::now() < at {
            return;
        }
        let held = std::mem::take(&mut self.held);
        self.run(snapshot, &self.pool, &self.queue, held);
        let interim = |(path, proving): &(PathBuf, Arc<Proving>)| {
            let previous = Some(report(path)?.clone());
            Some(Task { path: path.clone(), work: Work::Interim(proving.news()?), previous })
        };
        let interims = self.provings.iter().filter_map(interim).collect();
        self.run(snapshot, spare, &Queue::default(), interims);
        let interval = LONGEST_INTERVAL.min(2 * interval);
        self.next_look = (!self.provings.is_empty()).then(|| (Instant::now() + interval, interval));
    }

    fn run(&self, snapshot: &Snapshot, pool: &Pool, queue: &Queue, tasks: Vec<Task>) {
        let threads = pool.threads().min(tasks.len());
        queue.lock().unwrap_or_else(PoisonError::into_inner).extend(tasks);
        for _ in 0..threads {
            let (snapshot, queue) = (snapshot.clone(), queue.clone());
            let (results, revision) = (self.results.clone(), self.revision);
            pool.spawn(move || {
                while let Some(task) = queue.lock().ok().and_then(|mut it| it.pop_front()) {
                    let outcome = match pool::guarded(|| check(&snapshot, &task)).transpose() {
                        Some(Err(Failure::Cancelled)) => return,
                        Some(outcome) => outcome,
                        None => continue,
                    };
                    _ = results.send(Event::Checked(Checked {
                        path: task.path,
                        revision,
                        outcome,
                    }));
                }
            });
        }
    }
}

/// There is no report if another thread is to give it.
fn check(snapshot: &Snapshot, task: &Task) -> Cancellable<Option<Report>> {
    let analysis = &snapshot.analysis;
    let file = analysis.file(&task.path).expect("only a known file is given a task");
    let text = analysis.text(file);
    let earlier = task.previous.as_ref().map(|it| &it.carried);
    if let Work::Prove(proving) = &task.work {
        let edit = earlier.map(|it| it.first_change_in(text)).unwrap_or_default();
        if proving.take_part(analysis, file, edit)? == Share::Other {
            return Ok(None);
        }
    }
    let configured = |findings| snapshot.configurations.apply(&task.path, findings);
    let quick = configured(analysis.findings(file, Stage::Quick)?);
    let moved =
        || earlier.map_or_else(|| Carried::new(text, &quick, &quick), |it| it.moved_to(text));
    let (stage, proofs_ended, carried, findings) = match &task.work {
        Work::Quick => (Stage::Quick, 0, moved(), quick),
        Work::Interim(Interim { ended, open }) => {
            let so_far = configured(analysis.findings_so_far(file, ended, open)?);
            (Stage::Quick, ended.len(), moved().updated(&so_far, &quick), so_far)
        }
        Work::Prove(_) | Work::Closed => {
            let full = configured(analysis.findings(file, Stage::Full)?);
            (Stage::Full, 0, Carried::new(text, &full, &quick), full)
        }
    };
    let (diagnostics, marks) = to_show(snapshot, file, &findings, &carried.beyond(&findings))?;
    Ok(Some(Report { stage, proofs_ended, diagnostics, marks, findings, carried }))
}

fn to_show(
    snapshot: &Snapshot,
    file: SourceFile,
    findings: &Findings,
    pending: &Findings,
) -> Cancellable<(Vec<lsp::Diagnostic>, Vec<Mark>)> {
    let current = findings.diagnostics.iter().map(|it| diagnostics::current(snapshot, it));
    let earlier = pending.diagnostics.iter().map(|it| diagnostics::pending(snapshot, it));
    let diagnostics = current.chain(earlier).collect::<Cancellable<_>>()?;
    let mark = |obligation: &Obligation, verdict: &str| {
        Ok(Mark {
            range: snapshot.range(file, obligation.location.range)?,
            kind: obligation.kind.name().to_owned(),
            name: obligation.name.clone(),
            verdict: verdict.to_owned(),
        })
    };
    let current = findings.obligations.iter().map(|it| mark(it, it.verdict.name()));
    let earlier = pending.obligations.iter().map(|it| mark(it, "pending"));
    let marks = current.chain(earlier).collect::<Cancellable<_>>()?;
    Ok((diagnostics, marks))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::capabilities::Editor;

    #[test]
    fn a_panic_costs_the_report_of_one_file() {
        let mut host = ide::Host::default();
        host.set_file("/known.mil", "main () { jump nowhere }");
        let snapshot = Snapshot {
            analysis: host.snapshot(),
            names: Arc::default(),
            editor: Arc::new(Editor::new(&lsp::InitializeParams::default())),
            configurations: Arc::default(),
            reports: Default::default(),
        };
        let (results, received) = mpsc::channel();
        let task = |path: &str| Task { path: path.into(), work: Work::Quick, previous: None };
        // The check of a file that is not known panics. One thread has to do both.
        let tasks = vec![task("/unknown.mil"), task("/known.mil")];
        let (checks, pool) = (Checks::new(results).unwrap(), Pool::new("test", 1).unwrap());
        checks.run(&snapshot, &pool, &Queue::default(), tasks);
        let counts = received.iter().take(2).map(|event| match event {
            Event::Checked(it) => it.outcome.map(|report| report.diagnostics.len()),
            _ => unreachable!("checks send nothing else"),
        });
        assert_eq!(Vec::from_iter(counts), [Err(Failure::Bug), Ok(1)]);
    }
}
