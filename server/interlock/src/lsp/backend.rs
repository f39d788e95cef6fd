//! From the protocol's handlers to the writer. Handlers run side by side, and an await lets a later
//! one overtake, so each posts its event before its first.

mod methods;
pub(super) mod suggestions;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock, mpsc};

use base::SourceFile;
use ide::{Cancellable, CancellationToken, Cancelled, Stage};
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{self as lsp, Uri};
use tower_lsp_server::{Client, ClientSocket, LspService};

use super::capabilities::Editor;
use super::checks::Report;
use super::pool::{self, Failure};
use super::reports::Waiter;
use super::snapshot::Snapshot;
use super::state::Event;

pub(super) fn service(shut_down: Arc<AtomicBool>) -> (LspService<Backend>, ClientSocket) {
    LspService::build(|client| Backend { client, session: OnceLock::new(), shut_down })
        .custom_method("interlock/transform", Backend::transform)
        .custom_method("interlock/lockOrder", Backend::lock_order)
        .finish()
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
        if let Some((_, events)) = self.session.get() {
            _ = events.send(event);
        }
    }

    fn editor_can(&self, ability: fn(&Editor) -> bool) -> bool {
        self.session.get().is_some_and(|(editor, _)| ability(editor))
    }

    /// An editor that cannot be told to ask again would keep the quick answer for ever.
    fn stage_to_show(&self, refreshes: fn(&Editor) -> bool) -> Stage {
        if self.editor_can(refreshes) { Stage::Quick } else { Stage::Full }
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

    /// For an answer that needs the file's findings, and is void if the file is edited meanwhile.
    async fn read_checked<T: Default + Send + 'static>(
        &self,
        document: lsp::TextDocumentIdentifier,
        stage: Stage,
        answer: impl FnOnce(&Snapshot, SourceFile) -> Cancellable<T> + Send + 'static,
    ) -> Result<T> {
        let asked = self.read_file(document.clone(), |it, file| Ok(it.version(file))).await?;
        self.read_report(document.uri.clone(), stage, |_| ()).await;
        let answer = move |it: &Snapshot, file| match it.version(file) == asked {
            true => answer(it, file),
            false => Err(Cancelled::PendingWrite),
        };
        self.read_file(document, answer).await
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
