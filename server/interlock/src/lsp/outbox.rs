//! Messages to the editor. Sending never waits, so a slow editor cannot stall the writer.

use std::time::Duration;

use tokio::sync::{mpsc, watch};
use tower::Service;
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::Request;
use tower_lsp_server::ls_types::{self as lsp, notification, request};

/// Work that ends sooner shows no progress.
const QUIET: Duration = Duration::from_millis(300);
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Progress {
    pub(super) done: usize,
    pub(super) total: usize,
}

pub(super) struct Outbox {
    client: Client,
    messages: mpsc::UnboundedSender<Request>,
    progress: watch::Sender<Option<Progress>>,
}

impl Outbox {
    pub(super) fn start(client: Client) -> Outbox {
        let (messages, queue) = mpsc::unbounded_channel();
        tokio::spawn(deliver(client.clone(), queue));
        Outbox { client, messages, progress: watch::Sender::new(None) }
    }

    /// For an editor that can show progress.
    pub(super) fn enable_progress(&self) {
        tokio::spawn(show_progress(self.client.clone(), self.progress.subscribe()));
    }

    pub(super) fn set_progress(&self, progress: Option<Progress>) {
        self.progress.send_if_modified(|shown| std::mem::replace(shown, progress) != progress);
    }

    pub(super) fn notify<N: notification::Notification>(&self, parameters: N::Params) {
        let parameters = serde_json::to_value(parameters).unwrap_or_default();
        _ = self.messages.send(Request::build(N::METHOD).params(parameters).finish());
    }

    /// Sends a request whose answer does not matter.
    pub(super) fn ask<R: request::Request>(&self, parameters: R::Params) {
        let request = Request::build(R::METHOD).id(self.client.next_request_id());
        _ = self.messages.send(match serde_json::to_value(parameters).unwrap_or_default() {
            serde_json::Value::Null => request.finish(),
            parameters => request.params(parameters).finish(),
        });
    }

    pub(super) fn warn(&self, message: String) {
        let typ = lsp::MessageType::WARNING;
        self.notify::<notification::ShowMessage>(lsp::ShowMessageParams { typ, message });
    }

    pub(super) fn log(&self, message: String) {
        let typ = lsp::MessageType::WARNING;
        self.notify::<notification::LogMessage>(lsp::LogMessageParams { typ, message });
    }
}

async fn deliver(mut client: Client, mut queue: mpsc::UnboundedReceiver<Request>) {
    while let Some(message) = queue.recv().await {
        match message.id() {
            Some(_) => drop(tokio::spawn(client.call(message))),
            None => drop(client.call(message).await),
        }
    }
}

async fn show_progress(client: Client, mut progress: watch::Receiver<Option<Progress>>) {
    for number in 0_u64.. {
        if progress.wait_for(Option::is_some).await.is_err() {
            return;
        }
        if tokio::time::timeout(QUIET, progress.wait_for(Option::is_none)).await.is_ok() {
            continue;
        }
        let token = lsp::ProgressToken::String(format!("interlock/{number}"));
        if client.create_work_done_progress(token.clone()).await.is_err() {
            return;
        }
        let shown = client.progress(token, "Checking").with_percentage(0).begin().await;
        let mut reported = None;
        while let Some(now) = { *progress.borrow() } {
            if reported.replace(now) != Some(now) {
                let percentage = (100 * now.done / now.total.max(1)) as u32;
                let message = format!("{} of {} files", now.done, now.total);
                shown.report_with_message(message, percentage).await;
            }
            tokio::time::sleep(BETWEEN_REPORTS).await;
        }
        shown.finish().await;
    }
}
