//! Standard input and output, and the end of the process.
//!
//! The library stops reading for good at the first message that it cannot decode, so each one is
//! examined here first, and a bad one is replaced by a request that is answered with an error.

use std::future::{Future, ready};
use std::io::{self, BufRead, Read};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};
use std::time::Duration;

use serde_json::{Value, json};
use tokio::io::{AsyncWriteExt, DuplexStream};
use tokio::runtime::Handle;
use tokio::sync::Notify;
use tower::Service;
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};
use tower_lsp_server::{ExitedError, LspService, Server};

use super::backend::{self, Backend};
use crate::commands::Status;

const NOT_JSON: &str = "interlock/notJson";
const NOT_A_MESSAGE: &str = "interlock/notAMessage";
const MAX_HEADER_BYTES: u64 = 4096;
const PIPE_BYTES: usize = 64 << 10;
/// How long answers that are under way may take once the editor has gone.
const FAREWELL: Duration = Duration::from_secs(1);

/// As the protocol asks, the status is 0 only if `shutdown` came before the end.
pub(super) async fn serve() -> anyhow::Result<Status> {
    let (input, feed) = tokio::io::duplex(PIPE_BYTES);
    let editor_gone = Arc::new(Notify::new());
    let (runtime, input_closed) = (Handle::current(), editor_gone.clone());
    std::thread::Builder::new().name("input".to_owned()).spawn(move || {
        forward(io::stdin().lock(), feed, &runtime);
        input_closed.notify_one();
    })?;

    let shut_down = Arc::new(AtomicBool::new(false));
    let (service, socket) = backend::service(shut_down.clone());
    // A request that waits for a proof must not hold up the edit that would cancel it.
    let server = Server::new(input, tokio::io::stdout(), socket).concurrency_level(usize::MAX);
    tokio::select! {
        () = server.serve(Screened(service)) => {}
        () = async { editor_gone.notified().await; tokio::time::sleep(FAREWELL).await } => {}
    }
    Ok(if shut_down.load(Ordering::Relaxed) { Status::Clean } else { Status::Findings })
}

fn forward(mut input: impl BufRead, mut feed: DuplexStream, runtime: &Handle) {
    while let Ok(body) = read_body(&mut input) {
        let body = screen(body);
        let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat();
        if runtime.block_on(feed.write_all(&frame)).is_err() {
            return;
        }
    }
}

/// Headers that give no length have an empty body. Text before a header's name is skipped, so
/// that the message after a wrong length is still found.
fn read_body(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let (mut length, mut has_headers) = (0, false);
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_headers {
            break;
        }
        has_headers |= !line.is_empty();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().unwrap_or(0);
        }
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(body)
}

fn screen(body: Vec<u8>) -> Vec<u8> {
    let (method, id) = match serde_json::from_slice::<Value>(&body) {
        Err(_) => (NOT_JSON, Id::Null),
        Ok(message) if is_well_formed(&message) => return body,
        Ok(message) => {
            (NOT_A_MESSAGE, serde::Deserialize::deserialize(&message["id"]).unwrap_or(Id::Null))
        }
    };
    json!({"jsonrpc": "2.0", "id": id, "method": method}).to_string().into_bytes()
}

fn is_well_formed(message: &Value) -> bool {
    use serde::Deserialize;
    match message.get("method") {
        Some(_) => Request::deserialize(message).is_ok(),
        None => Response::deserialize(message).is_ok(),
    }
}

/// Answers the stand-ins for bad messages, in any state of the server.
struct Screened(LspService<Backend>);

impl Service<Request> for Screened {
    type Response = Option<Response>;
    type Error = ExitedError;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, ExitedError>> + Send>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), ExitedError>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let error = match request.method() {
            NOT_JSON => Error::parse_error(),
            NOT_A_MESSAGE => Error::invalid_request(),
            _ => return self.0.call(without_null_parameters(request)),
        };
        let id = request.id().cloned().unwrap_or(Id::Null);
        Box::pin(ready(Ok(Some(Response::from_error(id, error)))))
    }
}

/// Some editors send `shutdown` with `"params": null`, which the library refuses.
fn without_null_parameters(request: Request) -> Request {
    match (request.params(), request.id()) {
        (Some(Value::Null), Some(id)) => {
            Request::build(request.method().to_owned()).id(id.clone()).finish()
        }
        _ => request,
    }
}

/// Ends the process when the editor dies, even if another holds its pipe open. An editor that
/// cannot be seen from the start, as from within a container, is not watched.
#[cfg(unix)]
pub(super) fn leave_with(editor: u32) {
    use std::os::unix::process::parent_id;

    use rustix::process::{Pid, test_kill_process};

    let Some(pid) = i32::try_from(editor).ok().and_then(Pid::from_raw) else { return };
    // Decided before `initialize` is answered, since the editor may die right after.
    let is_parent = parent_id() == editor;
    // A parent that has died loses its children at once, but exists until it is waited for.
    let is_alive = move || match is_parent {
        true => parent_id() == editor,
        false => test_kill_process(pid) != Err(rustix::io::Errno::SRCH),
    };
    if is_parent || is_alive() {
        tokio::spawn(async move {
            while is_alive() {
                tokio::time::sleep(FAREWELL).await;
            }
            std::process::exit(Status::Findings as i32);
        });
    }
}

#[cfg(not(unix))]
pub(super) fn leave_with(_editor: u32) {}
