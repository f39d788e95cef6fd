//! The protocol's methods. Handlers run side by side, and an await lets a later one overtake, so
//! each posts its event before its first.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, mpsc};

use base::SourceFile;
use ide::{Cancellable, CancellationToken, Stage};
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{self as lsp, Uri};
use tower_lsp_server::{Client, ClientSocket, LanguageServer, LspService};

use super::capabilities::{self, Editor};
use super::checks::Report;
use super::outbox::Outbox;
use super::pool::{self, Failure};
use super::reports::Waiter;
use super::snapshot::Snapshot;
use super::state::{Event, State};
use super::{requests, transport};

pub(super) fn service(shut_down: Arc<AtomicBool>) -> (LspService<Backend>, ClientSocket) {
    LspService::build(|client| Backend { client, session: OnceLock::new(), shut_down }).finish()
}

pub(super) struct Backend {
    client: Client,
    session: OnceLock<(Arc<Editor>, mpsc::Sender<Event>)>,
    shut_down: Arc<AtomicBool>,
}

/// The library drops the handler of a request that the editor cancels; this stops its work too.
#[derive(Default)]
struct CancelOnDrop(Arc<OnceLock<CancellationToken>>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.get().inspect(|token| token.cancel());
    }
}

impl Backend {
    fn post(&self, event: Event) {
        self.session.get().map(|(_, events)| events.send(event));
    }

    fn editor_can(&self, ability: fn(&Editor) -> bool) -> bool {
        self.session.get().is_some_and(|(editor, _)| ability(editor))
    }

    async fn read<T: Send + 'static>(
        &self,
        answer: impl FnOnce(&Snapshot) -> Cancellable<T> + Send + 'static,
    ) -> Result<T> {
        let (reply, replied) = oneshot::channel();
        let guard = CancelOnDrop::default();
        let token = guard.0.clone();
        self.post(Event::Read(Box::new(move |snapshot, pool| {
            token.get_or_init(|| snapshot.analysis.cancellation_token());
            pool.spawn(move || {
                if !reply.is_closed() {
                    _ = reply.send(pool::guarded(|| answer(&snapshot)));
                }
            });
        })));
        match replied.await {
            Ok(Ok(value)) => Ok(value),
            Ok(Err(Failure::Cancelled)) => Err(Error::content_modified()),
            Ok(Err(Failure::Bug)) | Err(_) => Err(internal("stopped by a bug in Interlock")),
        }
    }

    /// A file that the analysis does not know has the empty answer.
    async fn read_file<T: Default + Send + 'static>(
        &self,
        document: lsp::TextDocumentIdentifier,
        answer: impl FnOnce(&Snapshot, SourceFile) -> Cancellable<T> + Send + 'static,
    ) -> Result<T> {
        self.read(move |snapshot| match snapshot.file(&document.uri) {
            Some(file) => answer(snapshot, file),
            None => Ok(T::default()),
        })
        .await
    }

    async fn read_at<T: Default + Send + 'static>(
        &self,
        at: lsp::TextDocumentPositionParams,
        answer: impl FnOnce(&Snapshot, SourceFile, lsp::Position) -> Cancellable<T> + Send + 'static,
    ) -> Result<T> {
        self.read_file(at.text_document, move |it, file| answer(it, file, at.position)).await
    }

    /// Waits, on no thread, until the file's report has reached `stage` for its latest text.
    async fn read_report<T: Default + Send + 'static>(
        &self,
        uri: Uri,
        stage: Stage,
        answer: impl FnOnce(&Report) -> T + Send + 'static,
    ) -> T {
        let (reply, replied) = oneshot::channel();
        let answer = Box::new(move |report: &Report| drop(reply.send(answer(report))));
        self.post(Event::Wait(uri, Waiter { stage, answer }));
        replied.await.unwrap_or_default()
    }
}

fn internal(message: impl Into<String>) -> Error {
    Error { message: message.into().into(), ..Error::internal_error() }
}

#[expect(deprecated, reason = "older editors send only `rootUri`")]
fn roots(parameters: lsp::InitializeParams) -> Vec<lsp::WorkspaceFolder> {
    let only = parameters.root_uri.map(|uri| lsp::WorkspaceFolder { uri, name: String::new() });
    parameters.workspace_folders.filter(|it| !it.is_empty()).unwrap_or(Vec::from_iter(only))
}

impl LanguageServer for Backend {
    async fn initialize(&self, parameters: lsp::InitializeParams) -> Result<lsp::InitializeResult> {
        let editor = Arc::new(Editor::new(&parameters));
        let outbox = Outbox::start(self.client.clone());
        if editor.shows_progress {
            outbox.enable_progress();
        }
        let events = State::start(editor.clone(), outbox).map_err(|it| internal(it.to_string()))?;
        self.session.set((editor.clone(), events)).map_err(|_| Error::invalid_request())?;
        parameters.process_id.map(|editor| tokio::spawn(transport::leave_with(editor)));
        let added = roots(parameters);
        self.post(Event::Roots(lsp::WorkspaceFoldersChangeEvent { added, removed: Vec::new() }));
        Ok(lsp::InitializeResult {
            capabilities: capabilities::offered(&editor),
            server_info: Some(lsp::ServerInfo {
                name: "interlock".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
            ..Default::default()
        })
    }

    async fn initialized(&self, _: lsp::InitializedParams) {
        self.post(Event::Initialized);
    }

    async fn shutdown(&self) -> Result<()> {
        self.shut_down.store(true, Ordering::Relaxed);
        Ok(())
    }

    async fn did_open(&self, parameters: lsp::DidOpenTextDocumentParams) {
        self.post(Event::Open(parameters.text_document));
    }

    async fn did_change(&self, parameters: lsp::DidChangeTextDocumentParams) {
        self.post(Event::Change(parameters));
    }

    async fn did_save(&self, _: lsp::DidSaveTextDocumentParams) {
        self.post(Event::Save);
    }

    async fn did_close(&self, parameters: lsp::DidCloseTextDocumentParams) {
        self.post(Event::Close(parameters.text_document.uri));
    }

    async fn did_change_watched_files(&self, parameters: lsp::DidChangeWatchedFilesParams) {
        self.post(Event::Watched(parameters.changes));
    }

    async fn did_change_workspace_folders(&self, parameters: lsp::DidChangeWorkspaceFoldersParams) {
        self.post(Event::Roots(parameters.event));
    }

    async fn hover(&self, parameters: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
        self.read_at(parameters.text_document_position_params, requests::hover).await
    }

    async fn diagnostic(
        &self,
        parameters: lsp::DocumentDiagnosticParams,
    ) -> Result<lsp::DocumentDiagnosticReportResult> {
        let uri = parameters.text_document.uri;
        if self.editor_can(|it| it.pulls_diagnostics) {
            self.post(Event::Pull(uri.clone()));
        }
        let mut report = lsp::RelatedFullDocumentDiagnosticReport::default();
        report.full_document_diagnostic_report.items =
            self.read_report(uri, Stage::Full, |report| report.diagnostics.clone()).await;
        Ok(lsp::DocumentDiagnosticReport::Full(report).into())
    }

    async fn code_lens(
        &self,
        parameters: lsp::CodeLensParams,
    ) -> Result<Option<Vec<lsp::CodeLens>>> {
        let uri = parameters.text_document.uri;
        // An editor that cannot be told to ask again would show "checking" for ever.
        let stage =
            if self.editor_can(|it| it.refreshes_lenses) { Stage::Quick } else { Stage::Full };
        let command =
            if self.editor_can(|it| it.shows_verdicts) { "interlock.showVerdict" } else { "" };
        let lenses =
            self.read_report(uri.clone(), stage, move |it| requests::lenses(it, &uri, command));
        Ok(Some(lenses.await))
    }
}
