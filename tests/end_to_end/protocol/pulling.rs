//! An editor that pulls the diagnostics of the whole workspace.

use serde_json::{Value, json};

use super::editor::{Editor, codes};
use super::questions::{list, string};
use super::{DEADLOCK, EMPTY_PROGRAM, UNKNOWN_LABEL, tally_and_user};

fn pulling(files: &[(&str, &str)]) -> Editor {
    let capabilities = json!({
        "textDocument": {"diagnostic": {}},
        "workspace": {"diagnostics": {"refreshSupport": true}},
    });
    Editor::start_with(files, capabilities)
}

/// Each report as its file, then its codes or `unchanged`. `known` is what the editor remembers.
fn pull(editor: &mut Editor, known: &mut Vec<Value>) -> Vec<String> {
    let answer = editor.request("workspace/diagnostic", json!({"previousResultIds": known}));
    let id = |it: &Value| json!({"uri": it["uri"], "value": it["resultId"]});
    *known = list(&answer["items"]).map(id).collect();
    let describe = |report: &Value| {
        let name = string(&report["uri"]).rsplit('/').next().unwrap();
        let found = report["items"].as_array().map(|it| codes(it).join(" "));
        let version = report["version"].as_i64().map(|it| format!("@{it}")).unwrap_or_default();
        format!("{name}{version}: {}", found.as_deref().unwrap_or(string(&report["kind"])))
    };
    list(&answer["items"]).map(describe).collect()
}

#[test]
fn only_what_has_changed_is_sent_again() {
    let files = [("a.mil", DEADLOCK), ("b.mil", UNKNOWN_LABEL), ("c.mil", EMPTY_PROGRAM)];
    let (mut editor, known) = (pulling(&files), &mut Vec::new());
    assert_eq!(editor.offered["diagnosticProvider"]["workspaceDiagnostics"], true);
    assert_eq!(pull(&mut editor, known), ["a.mil: lock-order", "b.mil: unknown-name"]);
    assert_eq!(pull(&mut editor, known), ["a.mil: unchanged", "b.mil: unchanged"]);

    editor.open("c.mil", UNKNOWN_LABEL);
    std::fs::remove_file(editor.sandbox.path().join("b.mil")).unwrap();
    editor.notify("textDocument/didSave", editor.document("c.mil"));
    assert_eq!(pull(&mut editor, known), ["a.mil: unchanged", "b.mil: ", "c.mil@1: unknown-name"]);

    let previous = json!({"previousResultId": known[2]["value"]});
    assert_eq!(editor.ask("diagnostic", editor.document("c.mil"), previous)["kind"], "unchanged");
}

#[test]
fn nothing_is_pushed_too_and_news_of_a_closed_file_asks_for_a_pull() {
    let (declarations, user) = tally_and_user();
    let mut editor = pulling(&[("Tally.hs", declarations), ("User.hs", &user)]);
    let known = &mut Vec::new();
    editor.expect_shown("User.hs", &["invariant-broken"; 2]);
    assert_eq!(pull(&mut editor, known), ["User.hs: invariant-broken invariant-broken"]);
    editor.expect_shown("User.hs", &[]);

    editor.received.clear();
    editor.open("Tally.hs", &declarations.replace("sum items == total", "total >= 0"));
    editor.wait_for("workspace/diagnostic/refresh", |_| true);
    assert_eq!(editor.sent("textDocument/publishDiagnostics"), [] as [Value; 0]);
    assert_eq!(pull(&mut editor, known), ["User.hs: invariant-broken"]);
}
