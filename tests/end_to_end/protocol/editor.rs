//! An editor's side of the protocol. It waits for messages, never for a length of time.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// Only turns a hang into a failure.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Editor {
    pub(crate) sandbox: Sandbox,
    /// The server's notifications and requests, in order.
    pub(crate) received: Vec<Value>,
    pub(crate) offered: Value,
    /// What the editor answers to a method. To any other it answers `null`.
    pub(crate) replies: HashMap<&'static str, Value>,
    process: Child,
    input: Option<ChildStdin>,
    output: mpsc::Receiver<Value>,
    buffers: HashMap<String, (i64, String)>,
    last_id: i64,
}

impl Editor {
    /// The server is running, and has been told nothing.
    pub(crate) fn spawn(files: &[(&str, &str)]) -> Editor {
        let sandbox = Sandbox::with(files);
        let mut command = sandbox.command(&["lsp", "--stdio"]);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdout = BufReader::new(process.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout)).try_for_each(|it| sender.send(it))
        });
        Editor {
            sandbox,
            received: Vec::new(),
            offered: Value::Null,
            replies: HashMap::from([("workspace/applyEdit", json!({"applied": true}))]),
            input: process.stdin.take(),
            process,
            output,
            buffers: HashMap::new(),
            last_id: 0,
        }
    }

    /// The sandbox is the root.
    pub(crate) fn start(files: &[(&str, &str)]) -> Editor {
        Editor::start_with(files, json!({}))
    }

    pub(crate) fn start_with(files: &[(&str, &str)], capabilities: Value) -> Editor {
        let mut editor = Editor::spawn(files);
        editor.initialize(&[""], capabilities);
        editor
    }

    /// One file, which is open.
    pub(crate) fn on(name: &str, text: &str) -> Editor {
        let mut editor = Editor::start(&[]);
        editor.open(name, text);
        editor
    }

    pub(crate) fn initialize(&mut self, roots: &[&str], capabilities: Value) {
        let folders: Vec<_> =
            roots.iter().map(|it| json!({"uri": self.uri(it), "name": it})).collect();
        let parameters = json!({
            "processId": std::process::id(),
            "capabilities": capabilities,
            "workspaceFolders": folders,
            "initializationOptions": {"verdicts": true},
        });
        self.offered = self.request("initialize", parameters)["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    /// A name with a scheme is a URI already.
    pub(crate) fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_owned();
        }
        let path = self.sandbox.path().join(name);
        tower_lsp_server::ls_types::Uri::from_file_path(path).unwrap().as_str().to_owned()
    }

    pub(crate) fn text(&self, name: &str) -> &str {
        &self.buffers[name].1
    }

    pub(crate) fn open(&mut self, name: &str, text: &str) {
        let language = if name.ends_with("hs") { "haskell" } else { "mil" };
        self.buffers.insert(name.to_owned(), (1, text.to_owned()));
        let item =
            json!({"uri": self.uri(name), "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", self.document(name));
    }

    /// Replaces the first `old`.
    pub(crate) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap();
        self.edit(name, start..start + old.len(), new);
    }

    pub(crate) fn edit(&mut self, name: &str, bytes: std::ops::Range<usize>, new: &str) {
        let range = json!({"start": self.position(name, bytes.start), "end": self.position(name, bytes.end)});
        let uri = self.uri(name);
        let (version, text) = self.buffers.get_mut(name).unwrap();
        *version += 1;
        text.replace_range(bytes, new);
        let parameters = json!({
            "textDocument": {"uri": uri, "version": version},
            "contentChanges": [{"range": range, "text": new}],
        });
        self.notify("textDocument/didChange", parameters);
    }

    pub(crate) fn position(&self, name: &str, offset: usize) -> Value {
        let before = self.text(name)[..offset].replace("\r\n", "\n").replace('\r', "\n");
        let line = before.rsplit('\n').next().unwrap();
        let column = match self.offered["positionEncoding"].as_str() {
            Some("utf-8") => line.len(),
            _ => line.encode_utf16().count(),
        };
        json!({"line": before.matches('\n').count(), "character": column})
    }

    pub(crate) fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    /// The place that `$` marks in the first text that matches.
    pub(crate) fn at(&self, name: &str, marked: &str) -> Value {
        let offset =
            self.text(name).find(&marked.replacen('$', "", 1)).unwrap() + marked.find('$').unwrap();
        json!({"textDocument": {"uri": self.uri(name)}, "position": self.position(name, offset)})
    }

    /// The diagnostics that an open file shows once every proof for its latest text has ended.
    pub(crate) fn settled(&mut self, name: &str) -> Vec<Value> {
        // The answer waits for the proofs, and their notification has been queued by then.
        let items = self.request("textDocument/diagnostic", self.document(name))["items"].take();
        let version = self.buffers[name].0;
        self.shown(name, |shown| shown["version"] == version && shown["diagnostics"] == items);
        items.as_array().unwrap().clone()
    }

    pub(crate) fn codes(&mut self, name: &str) -> Vec<String> {
        codes(&self.settled(name))
    }

    /// Waits until the last diagnostics that were pushed for a file have these codes.
    pub(crate) fn expect_shown(&mut self, name: &str, expected: &[&str]) {
        self.shown(name, |shown| codes(shown["diagnostics"].as_array().unwrap()) == expected);
    }

    fn shown(&mut self, name: &str, is_wanted: impl Fn(&Value) -> bool) {
        while !self.published(name).last().is_some_and(&is_wanted) {
            self.receive();
        }
    }

    pub(crate) fn published(&self, name: &str) -> Vec<Value> {
        let all = self.sent("textDocument/publishDiagnostics").into_iter();
        all.filter(|it| it["uri"] == self.uri(name)).collect()
    }

    /// The parameters of each message with this method so far.
    pub(crate) fn sent(&self, method: &str) -> Vec<Value> {
        self.received
            .iter()
            .filter(|it| it["method"] == method)
            .map(|it| it["params"].clone())
            .collect()
    }

    pub(crate) fn wait_for(&mut self, method: &str, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            match self.sent(method).into_iter().find(&is_wanted) {
                Some(parameters) => return parameters,
                None => drop(self.receive()),
            }
        }
    }

    #[track_caller]
    pub(crate) fn request(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.send_request(method, parameters);
        let mut response = self.response(id.into());
        assert_eq!(response.get("error"), None, "{method} failed");
        response["result"].take()
    }

    pub(crate) fn refusal(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.send_request(method, parameters);
        self.response(id.into())["error"].take()
    }

    pub(crate) fn send_request(&mut self, method: &str, parameters: Value) -> i64 {
        self.last_id += 1;
        self.send(
            &json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": parameters}),
        );
        self.last_id
    }

    pub(crate) fn response(&mut self, id: Value) -> Value {
        std::iter::repeat_with(|| self.receive()).flatten().find(|it| it["id"] == id).unwrap()
    }

    pub(crate) fn notify(&mut self, method: &str, parameters: Value) {
        let mut message = json!({"jsonrpc": "2.0", "method": method});
        if !parameters.is_null() {
            message["params"] = parameters;
        }
        self.send(&message);
    }

    fn send(&mut self, message: &Value) {
        self.send_body(message.to_string().as_bytes());
    }

    pub(crate) fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// Gives a response; anything else is recorded, and a request is granted.
    fn receive(&mut self) -> Option<Value> {
        let message = self.output.recv_timeout(PATIENCE);
        let message =
            message.unwrap_or_else(|error| panic!("{error} after {:#}", json!(self.received)));
        if message.get("method").is_none() {
            return Some(message);
        }
        if let Some(id) = message.get("id") {
            let result = message["method"].as_str().and_then(|it| self.replies.get(it));
            self.send(&json!({"jsonrpc": "2.0", "id": id, "result": result}));
        }
        self.received.push(message);
        None
    }

    pub(crate) fn server_id(&self) -> u32 {
        self.process.id()
    }

    pub(crate) fn hang_up(&mut self) {
        self.input = None;
    }

    pub(crate) fn exit_status(&mut self) -> Option<i32> {
        let end =
            std::iter::repeat_with(|| self.output.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(end, Some(mpsc::RecvTimeoutError::Disconnected), "the server did not leave");
        self.process.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

pub(crate) fn codes(diagnostics: &[Value]) -> Vec<String> {
    diagnostics.iter().map(|it| it["code"].as_str().unwrap_or_default().to_owned()).collect()
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut lines = output.by_ref().lines();
    let length = lines.next()?.ok()?.strip_prefix("Content-Length: ")?.parse().ok()?;
    lines.next()?.ok()?;
    serde_json::from_reader(output.take(length)).ok()
}
