//! Checks files in the background, in the order that they are given.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError, mpsc};

use base::{Findings, Obligation};
use ide::{Cancellable, Carried, Stage};
use serde::Serialize;
use tower_lsp_server::ls_types as lsp;

use super::diagnostics;
use super::pool::{self, Failure, Pool};
use super::snapshot::Snapshot;
use super::state::Event;

/// Counts the batches of changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Revision(pub(super) u64);

pub(super) struct Task {
    pub(super) path: PathBuf,
    pub(super) stage: Stage,
    pub(super) previous: Option<Arc<Report>>,
}

pub(super) struct Checked {
    pub(super) path: PathBuf,
    pub(super) revision: Revision,
    pub(super) outcome: Result<Report, Failure>,
}

/// What the editor shows of one file.
pub(super) struct Report {
    pub(super) stage: Stage,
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
            diagnostics: vec![diagnostics::not_checked()],
            marks: Vec::new(),
            findings: Findings::default(),
            carried: Carried::default(),
        }
    }
}

pub(super) struct Checks {
    pool: Pool,
    queue: Arc<Mutex<VecDeque<Task>>>,
    results: mpsc::Sender<Event>,
}

impl Checks {
    pub(super) fn new(results: mpsc::Sender<Event>) -> std::io::Result<Checks> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Checks { pool: Pool::new("check", cores.clamp(2, 4))?, queue: Arc::default(), results })
    }

    /// Replaces the tasks that have not begun.
    pub(super) fn start(&mut self, snapshot: &Snapshot, revision: Revision, tasks: Vec<Task>) {
        let threads = self.pool.threads().min(tasks.len());
        let abandoned = std::mem::replace(&mut self.queue, Arc::new(Mutex::new(tasks.into())));
        abandoned.lock().unwrap_or_else(PoisonError::into_inner).clear();
        for _ in 0..threads {
            let (snapshot, queue, results) =
                (snapshot.clone(), self.queue.clone(), self.results.clone());
            self.pool.spawn(move || {
                while let Some(task) = queue.lock().ok().and_then(|mut it| it.pop_front()) {
                    let outcome = pool::guarded(|| check(&snapshot, &task));
                    if matches!(outcome, Err(Failure::Cancelled)) {
                        return;
                    }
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

fn check(snapshot: &Snapshot, task: &Task) -> Cancellable<Report> {
    let analysis = &snapshot.analysis;
    let file = analysis.file(&task.path).expect("only a known file is given a task");
    let findings =
        |stage| Ok(snapshot.configurations.apply(&task.path, analysis.findings(file, stage)?));
    let (text, quick) = (analysis.text(file), findings(Stage::Quick)?);
    let (findings, carried, pending) = match (task.stage, &task.previous) {
        (Stage::Quick, None) => (quick, Carried::default(), Findings::default()),
        (Stage::Quick, Some(previous)) => {
            let carried = previous.carried.moved_to(text);
            let pending = carried.beyond(&quick);
            (quick, carried, pending)
        }
        (Stage::Full, _) => {
            let full = findings(Stage::Full)?;
            let carried = Carried::new(text, &full, &quick);
            (full, carried, Findings::default())
        }
    };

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
    Ok(Report { stage: task.stage, diagnostics, marks, findings, carried })
}
