//! Starting, stopping, and messages that are malformed or out of order.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{DEADLOCK, UNKNOWN_LABEL};

#[test]
fn exit_after_shutdown_is_clean_while_the_input_stays_open() {
    let mut editor = Editor::on("a.mil", DEADLOCK);
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    let late = editor.refusal("textDocument/hover", editor.at("a.mil", "$main"));
    assert_eq!(late["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(0));
}

#[test]
fn exit_without_shutdown_is_not() {
    let mut editor = Editor::start(&[]);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(1));
}

#[test]
fn the_server_leaves_when_its_input_closes() {
    let mut editor = Editor::on("a.mil", DEADLOCK);
    editor.send_bytes(b"Content-Length: 99\r\n\r\n{");
    editor.hang_up();
    assert_eq!(editor.exit_status(), Some(1));
}

/// The shell is the editor. It dies after one answer, while this test holds the input open.
#[cfg(unix)]
#[test]
fn the_server_leaves_when_the_editor_dies() {
    use std::io::{Read, Write};
    use std::process::{Command, Stdio};

    use super::editor::PATIENCE;

    let mut shell = Command::new("sh")
        .args(["-c", r#"exec 3<&0; "$0" lsp <&3 & wait"#, env!("CARGO_BIN_EXE_interlock")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) = (shell.stdin.take().unwrap(), shell.stdout.take().unwrap());
    let parameters = json!({"processId": shell.id(), "capabilities": {}});
    let body = json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": parameters})
        .to_string();
    write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    output.read_exact(&mut [0]).unwrap();
    shell.kill().unwrap();
    shell.wait().unwrap();
    let (sender, rest) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(std::io::read_to_string(output).unwrap()));
    assert!(rest.recv_timeout(PATIENCE).expect("the server stayed").contains("serverInfo"));
}

#[test]
fn messages_out_of_order_are_refused() {
    let mut editor = Editor::spawn(&[]);
    assert_eq!(editor.refusal("textDocument/codeLens", editor.document("a.mil"))["code"], -32002);
    editor.initialize(&[], json!({}));
    assert_eq!(editor.refusal("initialize", json!({"capabilities": {}}))["code"], -32600);

    let document = json!({"uri": editor.uri("a.mil"), "version": 2});
    let change = json!({"textDocument": document, "contentChanges": [{"text": ""}]});
    editor.notify("textDocument/didChange", change);
    editor.wait_for("window/logMessage", |it| {
        it["message"].as_str().unwrap().ends_with("is not open")
    });
    assert_eq!(editor.request("textDocument/codeLens", editor.document("a.mil")), json!([]));
}

#[test]
fn malformed_messages_get_errors_and_the_session_goes_on() {
    let mut editor = Editor::on("a.mil", UNKNOWN_LABEL);
    for (body, id, code) in [
        (&b"{\"jsonrpc\": "[..], Value::Null, -32700),
        (b"\"\xff\"", Value::Null, -32700),
        (b"", Value::Null, -32700),
        (b"[1, 2]", Value::Null, -32600),
        (br#"{"jsonrpc": "2.0", "id": "x", "method": 7}"#, json!("x"), -32600),
    ] {
        editor.send_body(body);
        assert_eq!(editor.response(id)["error"]["code"], code);
    }
    editor.send_bytes(b"Content-Length: many\r\n\r\n{}");
    assert_eq!(editor.response(Value::Null)["error"]["code"], -32700);
    assert_eq!(editor.refusal("textDocument/hover", json!({"position": 1}))["code"], -32602);
    assert_eq!(editor.refusal("no/suchMethod", json!({}))["code"], -32601);
    assert_eq!(editor.codes("a.mil"), ["unknown-name"]);
}
