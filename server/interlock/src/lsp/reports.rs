//! The latest report on each file: which are out of date, and what the editor has been told.

pub(super) mod pulled;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ide::Stage;
use serde::{Deserialize, Serialize};
use tower_lsp_server::ls_types::notification::{Notification, PublishDiagnostics};
use tower_lsp_server::ls_types::{self as lsp, Uri, request};

use self::pulled::PulledWorkspace;
use super::capabilities::Editor;
use super::checks::{Checked, Mark, Report, Revision, Task, Work};
use super::outbox::{Outbox, Progress};
use super::proving::Proving;
use super::snapshot::{Buffer, Names};

/// `interlock/verdicts`: the obligations of an open file, for an editor that marks them.
enum Verdicts {}

#[derive(Serialize, Deserialize)]
struct VerdictsParameters {
    uri: Uri,
    version: i32,
    /// Whether every proof has ended.
    complete: bool,
    obligations: Vec<Mark>,
}

impl Notification for Verdicts {
    type Params = VerdictsParameters;
    const METHOD: &str = "interlock/verdicts";
}

/// A request that is answered from a report. It is dropped if the file goes.
pub(super) struct Waiter {
    pub(super) stage: Stage,
    pub(super) answer: Box<dyn FnOnce(&Report) + Send>,
}

#[derive(Default)]
struct Entry {
    /// When the file, or one that it may depend on, last changed.
    changed: Revision,
    latest: Option<(Revision, Arc<Report>)>,
    published: Option<lsp::PublishDiagnosticsParams>,
    /// The editor pulls this buffer's diagnostics, and would show pushed ones twice.
    is_pulled: bool,
    /// The editor marks verdicts, and has not been sent those of the latest report.
    owes_verdicts: bool,
    waiters: Vec<Waiter>,
}

impl Entry {
    fn current(&self) -> Option<&Arc<Report>> {
        self.latest.as_ref().filter(|(revision, _)| *revision >= self.changed).map(|it| &it.1)
    }

    fn has_reached(&self, stage: Stage) -> bool {
        self.current().is_some_and(|report| report.stage == Stage::Full || stage == Stage::Quick)
    }

    fn withdraw(&mut self, outbox: &Outbox) {
        if let Some(shown) = self.published.take().filter(|it| !it.diagnostics.is_empty()) {
            outbox.notify::<PublishDiagnostics>(lsp::PublishDiagnosticsParams::new(
                shown.uri,
                Vec::new(),
                None,
            ));
        }
    }

    fn publish(&mut self, parameters: lsp::PublishDiagnosticsParams, outbox: &Outbox) {
        if self.published.as_ref().is_some_and(|shown| shown.uri != parameters.uri) {
            self.withdraw(outbox);
        }
        let is_news = match &self.published {
            Some(shown) => *shown != parameters,
            None => parameters.version.is_some() || !parameters.diagnostics.is_empty(),
        };
        if is_news && !self.is_pulled {
            outbox.notify::<PublishDiagnostics>(parameters.clone());
            self.published = Some(parameters);
        }
    }

    fn send_verdicts(&mut self, buffer: &Buffer, outbox: &Outbox) {
        let is_owed = std::mem::take(&mut self.owes_verdicts);
        let Some(report) = self.current().filter(|_| is_owed) else { return };
        outbox.notify::<Verdicts>(VerdictsParameters {
            uri: buffer.uri.clone(),
            version: buffer.version,
            complete: report.stage == Stage::Full,
            obligations: report.marks.clone(),
        });
    }
}

#[derive(Default)]
pub(super) struct Reports {
    entries: BTreeMap<PathBuf, Entry>,
    progress: Option<Progress>,
    pulled_workspace: PulledWorkspace,
}

impl Reports {
    /// Starts to report on a file, or notes that its text has changed.
    pub(super) fn touch(&mut self, path: &Path, revision: Revision) {
        self.entries.entry(path.to_owned()).or_default().changed = revision;
    }

    /// A Haskell file is judged with its importers, so any of them can change its findings.
    pub(super) fn touch_haskell(&mut self, revision: Revision) {
        for (_, entry) in self.entries.iter_mut().filter(|it| ide::is_haskell_project_file(it.0)) {
            entry.changed = revision;
        }
    }

    pub(super) fn remove(&mut self, path: &Path, outbox: &Outbox) {
        if let Some(mut entry) = self.entries.remove(path) {
            entry.withdraw(outbox);
        }
    }

    pub(super) fn switch_to_pulling(&mut self, path: &Path, outbox: &Outbox) {
        if let Some(entry) = self.entries.get_mut(path) {
            entry.is_pulled = true;
            entry.withdraw(outbox);
        }
    }

    pub(super) fn switch_to_pushing(&mut self, path: &Path) {
        if let Some(entry) = self.entries.get_mut(path) {
            entry.is_pulled = false;
        }
    }

    pub(super) fn current(&self, path: &Path) -> Option<Arc<Report>> {
        self.entries.get(path)?.current().cloned()
    }

    pub(super) fn wait(&mut self, path: &Path, waiter: Waiter) {
        let Some(entry) = self.entries.get_mut(path) else { return };
        match entry.current().filter(|_| entry.has_reached(waiter.stage)) {
            Some(report) => (waiter.answer)(report),
            None => entry.waiters.push(waiter),
        }
    }

    /// What is left to do: the edited file, then the other open ones, then the closed ones, of
    /// which those that show a finding come first. All the `threads` may work on the edited one.
    pub(super) fn tasks(
        &mut self,
        edited: Option<&Path>,
        names: &Names,
        threads: usize,
    ) -> Vec<Task> {
        let (mut ranked, mut total) = (Vec::new(), 0);
        for (path, entry) in self.entries.iter().filter(|it| !it.1.has_reached(Stage::Full)) {
            total += 1;
            let previous = entry.latest.as_ref().map(|(_, report)| report);
            let mut add = |rank, work| {
                ranked.push((rank, Task { path: path.clone(), work, previous: previous.cloned() }));
            };
            if !names.buffers.contains_key(path) {
                let shows_finding = previous.is_some_and(|it| !it.diagnostics.is_empty());
                add(if shows_finding { 5 } else { 6 }, Work::Closed);
                continue;
            }
            let is_edited = edited == Some(path);
            if !entry.has_reached(Stage::Quick) {
                add(if is_edited { 0 } else { 2 }, Work::Quick);
            }
            let proving = Arc::new(Proving::default());
            add(if is_edited { 1 } else { 4 }, Work::Prove(proving.clone()));
            if is_edited {
                (1..threads).for_each(|_| add(3, Work::Prove(proving.clone())));
            }
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        self.progress = Some(Progress { done: 0, total });
        ranked.into_iter().map(|(_, task)| task).collect()
    }

    pub(super) fn progress(&self) -> Option<Progress> {
        self.progress.filter(|it| it.done < it.total)
    }

    /// These wait until the proofs prove slow, or every mark would flicker at each keystroke.
    pub(super) fn show_pending_verdicts(&mut self, names: &Names, outbox: &Outbox) {
        for (path, buffer) in &names.buffers {
            if let Some(entry) = self.entries.get_mut(path) {
                entry.send_verdicts(buffer, outbox);
            }
        }
    }

    /// Tells the editor of a report, unless an edit or a fuller report has overtaken it.
    pub(super) fn accept(
        &mut self,
        checked: Checked,
        names: &Names,
        editor: &Editor,
        outbox: &Outbox,
    ) {
        let Checked { path, revision, outcome } = checked;
        let report = Arc::new(outcome.unwrap_or_else(|_| Report::of_bug()));
        let Some((entry, uri)) = self.entries.get_mut(&path).zip(names.uri(&path)) else { return };
        let fullness = |it: &Report| (it.stage == Stage::Full, it.proofs_ended);
        let is_overtaken = entry.current().is_some_and(|it| fullness(it) >= fullness(&report));
        if revision < entry.changed || is_overtaken {
            return;
        }
        let previous = entry.latest.replace((revision, report.clone())).map(|it| it.1);
        let complete = report.stage == Stage::Full;
        if let Some(progress) = &mut self.progress {
            progress.done += usize::from(complete);
        }

        let buffer = names.buffers.get(&path);
        let (diagnostics, version) = (report.diagnostics.clone(), buffer.map(|it| it.version));
        entry.is_pulled |= self.pulled_workspace.has_been_answered();
        entry.publish(lsp::PublishDiagnosticsParams::new(uri, diagnostics, version), outbox);
        let is_awaited = entry.waiters.iter().any(|waiter| waiter.stage == Stage::Full);
        for waiter in entry.waiters.extract_if(.., |it| complete || it.stage == Stage::Quick) {
            (waiter.answer)(&report);
        }

        let Some(buffer) = buffer else { return };
        entry.owes_verdicts = editor.shows_verdicts;
        if complete {
            entry.send_verdicts(buffer, outbox);
        }
        let has_verdicts = complete || report.proofs_ended > 0;
        let Some(previous) = previous.filter(|_| has_verdicts) else { return };
        if editor.refreshes_lenses && previous.marks != report.marks {
            outbox.ask::<request::CodeLensRefresh>(());
        }
        if previous.diagnostics != report.diagnostics {
            if editor.refreshes_hints {
                outbox.ask::<request::InlayHintRefreshRequest>(());
            }
            if editor.refreshes_diagnostics && entry.is_pulled && !is_awaited {
                outbox.ask::<request::WorkspaceDiagnosticRefresh>(());
            }
        }
    }
}
