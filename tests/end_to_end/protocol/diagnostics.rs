//! Diagnostics, verdicts and hovers in one buffer.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{DEADLOCK, OPPOSITE_FORK, UNKNOWN_LABEL, ordered};

#[test]
fn a_deadlock_comes_with_its_evidence_and_goes_with_an_unsaved_edit() {
    let mut editor = Editor::start(&[("a.mil", DEADLOCK)]);
    editor.open("a.mil", DEADLOCK);
    let [finding] = &editor.settled("a.mil")[..] else { panic!() };
    let report = editor.sandbox.run(&["check", "--format", "json"]).json();
    let expected = &report["diagnostics"][0];
    assert_eq!((&finding["code"], &finding["severity"]), (&json!("lock-order"), &json!(1)));
    assert_eq!(finding["data"]["schedule"], expected["schedule"]);
    assert_eq!(finding["relatedInformation"][0]["message"], expected["related"][0]["message"]);
    assert_eq!(finding["relatedInformation"][0]["location"]["uri"], editor.uri("a.mil"));
    assert!(finding["message"].as_str().unwrap().contains("\nthread "));

    editor.replace("a.mil", OPPOSITE_FORK, "");
    assert_eq!(editor.settled("a.mil"), [Value::Null; 0]);
    editor.close("a.mil");
    editor.expect_shown("a.mil", &["lock-order"]);
}

#[test]
fn columns_follow_the_agreed_encoding() {
    let text = "𝑓é () { jump nowhere }\nmain () { done }";
    for (encodings, column) in [(json!(["utf-16"]), 14), (json!(["utf-16", "utf-8"]), 17)] {
        let mut editor =
            Editor::start_with(&[], json!({"general": {"positionEncodings": encodings}}));
        editor.open("a.mil", text);
        assert_eq!(
            editor.settled("a.mil")[0]["range"]["start"],
            json!({"line": 0, "character": column})
        );
        editor.replace("a.mil", "nowhere", "main");
        assert_eq!(editor.codes("a.mil"), [""; 0]);
    }
}

#[test]
fn an_untitled_buffer_is_checked_by_its_language() {
    let mut editor = Editor::on("untitled:Untitled-1", UNKNOWN_LABEL);
    assert_eq!(editor.codes("untitled:Untitled-1"), ["unknown-name"]);
    editor.close("untitled:Untitled-1");
    editor.expect_shown("untitled:Untitled-1", &[]);
}

#[test]
fn an_editor_that_pulls_is_not_pushed_to_as_well() {
    let mut editor = Editor::start_with(&[], json!({"textDocument": {"diagnostic": {}}}));
    assert_eq!(editor.offered["diagnosticProvider"]["interFileDependencies"], true);
    editor.open("a.mil", DEADLOCK);
    editor.expect_shown("a.mil", &["lock-order"]);
    let pull =
        |editor: &mut Editor| editor.request("textDocument/diagnostic", editor.document("a.mil"));
    assert_eq!(pull(&mut editor)["items"][0]["code"], "lock-order");
    editor.expect_shown("a.mil", &[]);

    editor.replace("a.mil", "done", "jump nowhere");
    assert!(pull(&mut editor)["items"].to_string().contains("unknown-name"));
    editor.wait_for("interlock/verdicts", |it| it["version"] == 2 && it["complete"] == true);
    editor.expect_shown("a.mil", &[]);
}

#[test]
fn lenses_and_marks_give_the_verdict() {
    let mut editor = Editor::on("a.mil", DEADLOCK);
    let title = |editor: &mut Editor| {
        editor.request("textDocument/codeLens", editor.document("a.mil"))[0]["command"]["title"]
            .take()
    };
    assert_eq!(title(&mut editor), "✗ program violated");
    editor.replace("a.mil", OPPOSITE_FORK, "");
    assert_eq!(title(&mut editor), "✓ program verified");
    let marks =
        editor.wait_for("interlock/verdicts", |it| it["version"] == 2 && it["complete"] == true);
    assert_eq!(marks["obligations"][0]["verdict"], "verified");
}

#[test]
fn a_hover_gives_the_order_in_the_editors_format() {
    for (format, expected) in
        [("markdown", "**Lock order**\n\n```mil\na ≺ b\n```"), ("plaintext", "Lock order\n\na ≺ b")]
    {
        let mut editor = Editor::start_with(
            &[],
            json!({"textDocument": {"hover": {"contentFormat": [format]}}}),
        );
        editor.open("a.mil", &ordered());
        let hover = editor.request("textDocument/hover", editor.at("a.mil", "\nsec$ond"));
        let text = hover["contents"]["value"].as_str().unwrap();
        assert!(text.ends_with(expected), "{text}");
        assert_eq!(hover["range"]["start"], json!({"line": 13, "character": 0}));
    }
}
