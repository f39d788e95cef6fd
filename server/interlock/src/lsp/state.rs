//! The one writer. It takes events in order, and starts the checks that they call for.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use base::Language;
use ide::Host;
use tower_lsp_server::ls_types::{self as lsp, Uri, request};

use super::capabilities::{self, Editor};
use super::checks::{Checked, Checks, Revision};
use super::disk::Disk;
use super::document::Document;
use super::outbox::Outbox;
use super::pool::{self, Pool};
use super::reports::pulled::WorkspacePull;
use super::reports::{Reports, Waiter};
use super::retries::Retries;
use super::snapshot::{self, Buffer, Names, Snapshot};
use crate::load::decode;

const REQUEST_THREADS: usize = 4;

/// Is given a snapshot with every earlier edit in it, and a pool to use it in.
type Reader = Box<dyn FnOnce(Snapshot, &Pool) + Send>;

pub(super) enum Event {
    Initialized,
    Open(lsp::TextDocumentItem),
    Change(lsp::DidChangeTextDocumentParams),
    Save,
    Close(Uri),
    Watched(Vec<lsp::FileEvent>),
    Roots(lsp::WorkspaceFoldersChangeEvent),
    Read(Reader),
    Wait(Uri, Waiter),
    Pull(Uri),
    PullWorkspace(WorkspacePull),
    Checked(Checked),
    /// It is time to repeat the proofs in which the solver failed.
    Retry,
}

pub(super) struct State {
    editor: Arc<Editor>,
    outbox: Outbox,
    host: Host,
    names: Arc<Names>,
    documents: BTreeMap<PathBuf, Document>,
    disk: Disk,
    reports: Reports,
    revision: Revision,
    edited: Option<PathBuf>,
    /// The files whose text the host has yet to be given.
    changed: BTreeSet<PathBuf>,
    must_search: bool,
    must_retry: bool,
    retries: Retries,
    checks: Checks,
    requests: Pool,
}

impl State {
    pub(super) fn start(
        editor: Arc<Editor>,
        outbox: Outbox,
    ) -> std::io::Result<mpsc::Sender<Event>> {
        let (sender, events) = mpsc::channel();
        let state = State {
            editor,
            outbox,
            host: crate::load::new_host(),
            names: Arc::default(),
            documents: BTreeMap::new(),
            disk: Disk::default(),
            reports: Reports::default(),
            revision: Revision::default(),
            edited: None,
            changed: BTreeSet::new(),
            must_search: false,
            must_retry: false,
            retries: Retries::new(sender.clone()),
            checks: Checks::new(sender.clone())?,
            requests: Pool::new("request", REQUEST_THREADS)?,
        };
        pool::spawn_thread("writer", move || state.run(&events))?;
        Ok(sender)
    }

    /// Edits that are already waiting become one revision; none is waited for.
    fn run(mut self, events: &mpsc::Receiver<Event>) {
        loop {
            let first = match events.recv_timeout(self.checks.patience().unwrap_or(Duration::MAX)) {
                Err(mpsc::RecvTimeoutError::Disconnected) => return,
                first => first.ok(),
            };
            for event in first.into_iter().chain(Vec::from_iter(events.try_iter())) {
                _ = catch_unwind(AssertUnwindSafe(|| self.handle(event)));
            }
            _ = catch_unwind(AssertUnwindSafe(|| self.commit()));
            if self.checks.patience().is_some() {
                self.checks.look(&self.snapshot(), &self.requests);
            }
            if self.checks.are_slow() {
                self.reports.show_pending_verdicts(&self.names, &self.outbox);
            }
            self.retries.note(self.host.solver_failures());
            self.outbox.set_progress(self.reports.progress());
            self.reports.answer_pulls(self.revision, &self.names, &self.editor, &self.outbox);
        }
    }

    fn handle(&mut self, event: Event) {
        if matches!(event, Event::Read(_) | Event::Wait(..) | Event::Pull(_) | Event::Checked(_)) {
            self.commit();
        }
        match event {
            Event::Initialized => {
                let registrations = capabilities::registrations(&self.editor);
                if !registrations.is_empty() {
                    self.outbox.ask::<request::RegisterCapability>(lsp::RegistrationParams {
                        registrations,
                    });
                }
            }
            Event::Retry => self.must_retry = true,
            Event::Open(item) => self.open(item),
            Event::Change(change) => self.change(change),
            // Without a watcher, this is the moment to notice what else has changed on disk.
            Event::Save => self.must_search |= !self.editor.watches_files,
            Event::Close(uri) => self.close(&uri),
            Event::Watched(events) => events.iter().for_each(|event| self.watched(event)),
            Event::Roots(change) => self.change_roots(change),
            Event::Read(read) => read(self.snapshot(), &self.requests),
            Event::Wait(uri, waiter) => {
                if let Some(path) = self.names.path(&uri) {
                    self.reports.wait(&path, waiter);
                }
            }
            Event::Pull(uri) => {
                if let Some(path) = self.names.open_path(&uri) {
                    self.reports.switch_to_pulling(&path, &self.outbox);
                }
            }
            Event::PullWorkspace(pull) => self.reports.pull_workspace(pull),
            Event::Checked(it) => self.reports.accept(it, &self.names, &self.editor, &self.outbox),
        }
    }

    fn open(&mut self, item: lsp::TextDocumentItem) {
        let Some(path) = buffer_path(&item) else { return };
        let document = Document(item.text);
        let buffer =
            Buffer { uri: item.uri, version: item.version, line_ending: document.line_ending() };
        Arc::make_mut(&mut self.names).buffers.insert(path.clone(), buffer);
        self.documents.insert(path.clone(), document);
        self.must_search |= !self.disk.reported().contains(&path);
        self.edited = Some(path.clone());
        self.changed.insert(path);
    }

    fn change(&mut self, change: lsp::DidChangeTextDocumentParams) {
        let lsp::VersionedTextDocumentIdentifier { uri, version } = change.text_document;
        let Some(path) = self.names.open_path(&uri) else {
            return self
                .outbox
                .log(format!("ignored a change to {}, which is not open", uri.as_str()));
        };
        let buffer = Arc::make_mut(&mut self.names).buffers.get_mut(&path);
        if let Some((buffer, document)) = buffer.zip(self.documents.get_mut(&path)) {
            change
                .content_changes
                .into_iter()
                .for_each(|it| document.apply(it, self.editor.encoding));
            (buffer.version, buffer.line_ending) = (version, document.line_ending());
        }
        self.edited = Some(path.clone());
        self.changed.insert(path);
    }

    fn close(&mut self, uri: &Uri) {
        let Some(path) = self.names.open_path(uri) else { return };
        Arc::make_mut(&mut self.names).buffers.remove(&path);
        self.documents.remove(&path);
        self.reports.switch_to_pushing(&path);
        self.must_search |= !self.disk.reported().contains(&path);
        self.changed.insert(path);
    }

    fn watched(&mut self, event: &lsp::FileEvent) {
        let Some(path) = snapshot::path_on_disk(&event.uri) else { return };
        let is_known = self.disk.contains(&path);
        let is_edit = is_known && event.typ == lsp::FileChangeType::CHANGED;
        self.must_search |= !is_edit && self.disk.may_matter(&path);
        if is_known && !self.documents.contains_key(&path) {
            self.changed.insert(path);
        }
    }

    fn change_roots(&mut self, change: lsp::WorkspaceFoldersChangeEvent) {
        let roots = &mut Arc::make_mut(&mut self.names).roots;
        for given in change.removed.iter().filter_map(|folder| folder.uri.to_file_path()) {
            roots.retain(|_, known| *known != given);
        }
        for given in change.added.iter().filter_map(|folder| folder.uri.to_file_path()) {
            match given.canonicalize() {
                Ok(root) => drop(roots.insert(root, given.into_owned())),
                Err(error) => self.outbox.log(format!("cannot read {}: {error}", given.display())),
            }
        }
        self.must_search = true;
    }

    /// Gives the host what has changed, which cancels every reader, and starts the checks again.
    fn commit(&mut self) {
        if std::mem::take(&mut self.must_search) {
            let on_disk = self.documents.keys().filter(|path| !path.starts_with(UNSAVED));
            self.changed.extend(self.disk.search(
                self.names.roots.keys(),
                &Vec::from_iter(on_disk),
                &self.outbox,
            ));
        }
        let must_retry = std::mem::take(&mut self.must_retry);
        if must_retry {
            self.host.retry_failed_proofs();
        } else if self.changed.is_empty() {
            return;
        }
        self.revision.0 += 1;
        let mut changes_haskell = must_retry;
        let mut texts = Vec::new();
        for path in std::mem::take(&mut self.changed) {
            let text = self.text(&path);
            changes_haskell |=
                ide::is_haskell_project_file(&path) && text != self.known_text(&path);
            let is_reported =
                self.documents.contains_key(&path) || self.disk.reported().contains(&path);
            match text.is_some() && is_reported {
                true => self.reports.touch(&path, self.revision),
                false => self.reports.remove(&path, &self.outbox),
            }
            if let Some(fault) = text.as_ref().and_then(|text| ide::manifest_fault(&path, text)) {
                self.outbox.warn(format!("cannot use {}: {fault}", path.display()));
            }
            match text {
                Some(text) => texts.push((path, text)),
                None => self.host.remove_file(&path),
            }
        }
        if changes_haskell {
            self.reports.touch_haskell(self.revision);
        }
        self.host.set_budget(self.disk.configurations.budget());
        let (open, closed): (Vec<_>, Vec<_>) =
            texts.into_iter().partition(|it| self.documents.contains_key(&it.0));
        self.host.set_files_at_rest(closed);
        self.host.set_files(open);
        let tasks = self.reports.tasks(self.edited.as_deref(), &self.names, self.checks.threads());
        self.checks.start(&self.snapshot(), self.revision, tasks);
    }

    fn known_text(&self, path: &Path) -> Option<Arc<str>> {
        let analysis = self.host.snapshot();
        analysis.file(path).map(|file| analysis.text(file).clone())
    }

    fn text(&self, path: &Path) -> Option<Arc<str>> {
        if let Some(document) = self.documents.get(path) {
            return Some(document.normalised());
        }
        let decoded = self.disk.contains(path).then(|| decode::read(path))?;
        let log = |error| self.outbox.log(format!("cannot read {}: {error}", path.display()));
        decoded.map(|decoded| decoded.text.into()).map_err(log).ok()
    }

    fn snapshot(&self) -> Snapshot {
        let (names, editor) = (self.names.clone(), self.editor.clone());
        let report = |path: &PathBuf| Some((path.clone(), self.reports.current(path)?));
        let reports = self.documents.keys().filter_map(report).collect();
        Snapshot {
            analysis: self.host.snapshot(),
            names,
            editor,
            configurations: self.disk.configurations.clone(),
            reports,
        }
    }
}

/// The folder, which does not exist, of the buffers whose names do not give their language.
const UNSAVED: &str = "/<unsaved>";

fn buffer_path(item: &lsp::TextDocumentItem) -> Option<PathBuf> {
    let on_disk = snapshot::path_on_disk(&item.uri);
    on_disk.filter(|path| Language::of_path(path).is_some()).or_else(|| {
        let extension = match item.language_id.as_str() {
            "haskell" => "hs",
            "lhaskell" | "literate haskell" => "lhs",
            language @ ("mil" | "warp") => language,
            _ => return None,
        };
        let folder = item.uri.as_str().replace('%', "%25").replace('/', "%2F");
        Some(Path::new(UNSAVED).join(folder).join("Untitled").with_extension(extension))
    })
}
