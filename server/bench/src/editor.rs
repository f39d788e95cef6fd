//! An editor with one open file, speaking LSP to the real server.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(120);
/// Longer than the server waits before it shows progress.
const SILENCE: Duration = Duration::from_millis(700);

pub(crate) struct Editor {
    server: Child,
    input: ChildStdin,
    /// Each with the time at which its last byte came.
    messages: Receiver<(Instant, Vec<u8>)>,
    uri: String,
    version: u64,
    /// The latest version of which every proof has ended.
    proved: u64,
    requests: u64,
    shows_progress: bool,
}

impl Editor {
    /// Returns once the whole workspace has been checked.
    pub(crate) fn open(interlock: &Path, root: &Path, file: &str) -> anyhow::Result<Editor> {
        let mut command = Command::new(interlock);
        let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = server.stdin.take().zip(server.stdout.take()).context("no pipes")?;
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            let mut output = BufReader::new(output);
            while read_message(&mut output)
                .is_some_and(|it| sender.send((Instant::now(), it)).is_ok())
            {}
        });
        let (root_uri, text) =
            (format!("file://{}", root.display()), std::fs::read_to_string(root.join(file))?);
        let uri = format!("{root_uri}/{file}");
        let mut editor = Editor {
            server,
            input,
            messages,
            uri,
            version: 1,
            proved: 0,
            requests: 0,
            shows_progress: false,
        };
        editor.request(
            "initialize",
            json!({
                "workspaceFolders": [{"uri": root_uri, "name": "bench"}],
                "capabilities": {"window": {"workDoneProgress": true}},
                "initializationOptions": {"verdicts": true},
            }),
        )?;
        editor.send(json!({"method": "initialized", "params": {}}))?;
        let item = json!({"uri": editor.uri, "languageId": "haskell", "version": 1, "text": text});
        editor.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": item}}))?;
        editor.wait_for_proofs()?;
        editor.wait_for_silence()?;
        Ok(editor)
    }

    pub(crate) fn megabytes(&self) -> f64 {
        crate::measure::resident_megabytes(self.server.id())
    }

    /// Gives the time just before the edit was sent.
    pub(crate) fn replace_lines(
        &mut self,
        lines: std::ops::Range<usize>,
        text: &str,
    ) -> anyhow::Result<Instant> {
        self.version += 1;
        let [start, end] = [lines.start, lines.end].map(|it| json!({"line": it, "character": 0}));
        let parameters = json!({
            "textDocument": {"uri": self.uri, "version": self.version},
            "contentChanges": [{"range": {"start": start, "end": end}, "text": text}],
        });
        let sent = Instant::now();
        self.send(json!({"method": "textDocument/didChange", "params": parameters}))?;
        Ok(sent)
    }

    /// Gives the time at which the current text was shown a counterexample on `line`.
    pub(crate) fn wait_for_counterexample(&mut self, line: usize) -> anyhow::Result<Instant> {
        loop {
            let (at, message) = self.receive(PATIENCE)?.context("the server is silent")?;
            let shown = &message["params"];
            let is_wanted = |it: &Value| {
                it["range"]["start"]["line"] == line && it["data"]["counterexample"].is_object()
            };
            if shown["uri"] == self.uri
                && shown["version"] == self.version
                && shown["diagnostics"].as_array().is_some_and(|all| all.iter().any(is_wanted))
            {
                return Ok(at);
            }
            ensure!(!self.has_every_verdict(), "no counterexample for line {}", line + 1);
        }
    }

    pub(crate) fn has_every_verdict(&self) -> bool {
        self.proved == self.version
    }

    pub(crate) fn wait_for_proofs(&mut self) -> anyhow::Result<()> {
        while !self.has_every_verdict() {
            self.receive(PATIENCE)?.context("the server is silent")?;
        }
        Ok(())
    }

    fn wait_for_silence(&mut self) -> anyhow::Result<()> {
        while self.receive(if self.shows_progress { PATIENCE } else { SILENCE })?.is_some() {}
        ensure!(!self.shows_progress, "the workspace is still being checked");
        Ok(())
    }

    /// Gives the seconds that it took, and the text.
    pub(crate) fn hover(&mut self, line: usize, column: usize) -> anyhow::Result<(f64, String)> {
        let at = json!({"textDocument": {"uri": self.uri}, "position": {"line": line, "character": column}});
        let (seconds, result) = self.request("textDocument/hover", at)?;
        Ok((seconds, result["contents"]["value"].as_str().unwrap_or_default().to_owned()))
    }

    fn request(&mut self, method: &str, parameters: Value) -> anyhow::Result<(f64, Value)> {
        self.requests += 1;
        let sent = Instant::now();
        self.send(json!({"id": self.requests, "method": method, "params": parameters}))?;
        loop {
            let (at, mut message) = self.receive(PATIENCE)?.context("the server is silent")?;
            if message["id"] == self.requests && message["method"].is_null() {
                ensure!(message["error"].is_null(), "{method} failed: {}", message["error"]);
                return Ok(((at - sent).as_secs_f64(), message["result"].take()));
            }
        }
    }

    fn send(&mut self, mut message: Value) -> anyhow::Result<()> {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        Ok(self
            .input
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    fn receive(&mut self, patience: Duration) -> anyhow::Result<Option<(Instant, Value)>> {
        let (at, bytes) = match self.messages.recv_timeout(patience) {
            Err(mpsc::RecvTimeoutError::Timeout) => return Ok(None),
            other => other.context("the server stopped")?,
        };
        let message: Value = serde_json::from_slice(&bytes)?;
        let parameters = &message["params"];
        match message["method"].as_str() {
            Some(_) if !message["id"].is_null() => {
                self.send(json!({"id": message["id"], "result": null}))?
            }
            Some("$/progress") => self.shows_progress = parameters["value"]["kind"] != "end",
            Some("interlock/verdicts") if parameters["complete"] == true => {
                self.proved = parameters["version"].as_u64().unwrap_or_default();
            }
            _ => {}
        }
        Ok(Some((at, message)))
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // Its workers leave when their input closes.
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Vec<u8>> {
    let headers = output.lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let length = headers.filter_map(|it| it.strip_prefix("Content-Length: ")?.parse().ok()).last();
    let mut body = vec![0; length?];
    output.read_exact(&mut body).ok().map(|()| body)
}
