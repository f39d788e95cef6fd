//! Files that are not open: roots, and changes on disk.

use serde_json::json;

use super::editor::Editor;
use super::{DEADLOCK, EMPTY_PROGRAM, UNKNOWN_LABEL};

fn tell(editor: &mut Editor, name: &str, kind: u8) {
    let changes = json!([{"uri": editor.uri(name), "type": kind}]);
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
}

#[test]
fn watched_files_come_change_and_go() {
    let watching = json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let mut editor =
        Editor::start_with(&[(".gitignore", "built"), ("old.mil", DEADLOCK)], watching);
    editor.wait_for("client/registerCapability", |it| it.to_string().contains("mil,warp"));
    editor.expect_shown("old.mil", &["lock-order"]);

    for name in ["built/copy.mil", "é dir/new.mil"] {
        editor.sandbox.write(name, UNKNOWN_LABEL);
        tell(&mut editor, name, 1);
    }
    editor.expect_shown("é dir/new.mil", &["unknown-name"]);
    editor.sandbox.write("old.mil", EMPTY_PROGRAM);
    tell(&mut editor, "old.mil", 2);
    editor.expect_shown("old.mil", &[]);
    let outside = tempfile::tempdir().unwrap();
    std::fs::rename(editor.sandbox.path().join("é dir"), outside.path().join("away")).unwrap();
    tell(&mut editor, "é dir", 3);
    editor.expect_shown("é dir/new.mil", &[]);
    std::fs::rename(outside.path().join("away"), editor.sandbox.path().join("back")).unwrap();
    tell(&mut editor, "back", 1);
    editor.expect_shown("back/new.mil", &["unknown-name"]);
    assert!(editor.published("built/copy.mil").is_empty());
}

#[test]
fn a_buffer_outweighs_its_file() {
    let mut editor = Editor::start(&[("a.mil", EMPTY_PROGRAM)]);
    editor.open("a.mil", UNKNOWN_LABEL);
    editor.sandbox.write("a.mil", DEADLOCK);
    tell(&mut editor, "a.mil", 2);
    assert_eq!(editor.codes("a.mil"), ["unknown-name"]);
}

#[test]
fn without_a_watcher_saving_looks_at_the_disk() {
    let mut editor = Editor::on("a.mil", EMPTY_PROGRAM);
    editor.settled("a.mil");
    editor.sandbox.write("b.mil", UNKNOWN_LABEL);
    editor.notify("textDocument/didSave", editor.document("a.mil"));
    editor.expect_shown("b.mil", &["unknown-name"]);
}

#[test]
fn roots_come_and_go() {
    let mut editor =
        Editor::spawn(&["a/x.mil", "b/x.mil", "c/x.mil"].map(|it| (it, UNKNOWN_LABEL)));
    editor.initialize(&["a", "b"], json!({}));
    editor.expect_shown("a/x.mil", &["unknown-name"]);
    editor.expect_shown("b/x.mil", &["unknown-name"]);
    assert!(editor.published("c/x.mil").is_empty());

    let folder = |name| json!([{"uri": editor.uri(name), "name": name}]);
    let event = json!({"event": {"added": folder("c"), "removed": folder("a")}});
    editor.notify("workspace/didChangeWorkspaceFolders", event);
    editor.expect_shown("c/x.mil", &["unknown-name"]);
    editor.expect_shown("a/x.mil", &[]);
}

#[cfg(unix)]
#[test]
fn a_root_behind_a_link_keeps_the_editors_name() {
    let mut editor = Editor::spawn(&[("real/a.mil", UNKNOWN_LABEL)]);
    std::os::unix::fs::symlink("real", editor.sandbox.path().join("link")).unwrap();
    editor.initialize(&["link"], json!({}));
    editor.expect_shown("link/a.mil", &["unknown-name"]);
    editor.open("link/a.mil", EMPTY_PROGRAM);
    assert_eq!(editor.codes("link/a.mil"), [""; 0]);
    assert!(editor.published("real/a.mil").is_empty());
}

#[test]
fn the_configuration_applies_as_in_check_and_changes_live() {
    let mut editor = Editor::start(&[("a.mil", UNKNOWN_LABEL), ("old/b.mil", UNKNOWN_LABEL)]);
    editor.open("a.mil", UNKNOWN_LABEL);
    editor.expect_shown("old/b.mil", &["unknown-name"]);
    let configure = |editor: &mut Editor, text: &str| {
        editor.sandbox.write("interlock.toml", text);
        tell(editor, "interlock.toml", 2);
        editor.sandbox.run(&["check", "--format", "json"])
    };

    let report = configure(&mut editor, "exclude = ['old']\n[severity]\nunknown-name = 'info'");
    assert_eq!((report.status, &report.json()["summary"]["files"]), (Some(0), &json!(1)));
    assert_eq!(editor.settled("a.mil")[0]["severity"], 3);
    editor.expect_shown("old/b.mil", &[]);
    assert_eq!(editor.sandbox.run(&["check", "old/b.mil"]).status, Some(0));

    let report = configure(&mut editor, "severity.unknown-name = 'off'").json();
    assert_eq!((&report["diagnostics"], &report["summary"]["violated"]), (&json!([]), &json!(2)));
    assert_eq!(editor.codes("a.mil"), [""; 0]);

    for (text, cause) in
        [("exlude = []", "unknown field `exlude`"), ("severity.race = 'off'", "`race` in")]
    {
        let report = configure(&mut editor, text);
        assert!(report.status == Some(2) && report.stderr.contains(cause), "{report:?}");
        editor.wait_for("window/showMessage", |it| it["message"].as_str().unwrap().contains(cause));
        assert_eq!(editor.codes("a.mil"), ["unknown-name"]);
    }
}

#[test]
fn a_manifest_that_cannot_be_used_is_named() {
    let mut editor = Editor::start(&[("package.yaml", "name: ["), ("A.hs", "f = 1")]);
    let told = editor.wait_for("window/showMessage", |_| true);
    let message = told["message"].as_str().unwrap();
    assert!(message.contains("package.yaml") && message.contains("line"), "{message}");
}

/// Edits come faster than the checks end, so the work is long however fast the machine.
#[test]
fn long_work_shows_progress() {
    let blocks: String = (0..3000).map(|it| format!("b{it} () {{ jump main }}\n")).collect();
    let mut editor = Editor::start_with(&[], json!({"window": {"workDoneProgress": true}}));
    editor.open("a.mil", &(blocks + EMPTY_PROGRAM));
    let has_begun = (0..100_000).any(|_| {
        editor.edit("a.mil", 0..0, " ");
        editor.refusal("no/suchMethod", json!({}));
        !editor.sent("$/progress").is_empty()
    });
    assert!(has_begun);
    let end = editor.wait_for("$/progress", |it| it["value"]["kind"] == "end");
    assert_eq!(editor.sent("window/workDoneProgress/create")[0]["token"], end["token"]);
    assert_eq!(editor.sent("$/progress")[0]["value"]["title"], "Checking");
}
