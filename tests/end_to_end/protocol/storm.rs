//! However it is edited, a buffer ends with the findings that a fresh `check` gives for its text.

use fastrand::Rng;
use serde_json::{Value, json};

use super::editor::Editor;
use super::{DEADLOCK, TALLY};

const ROUNDS: usize = 6;
const EDITS_IN_ROUND: usize = 25;
const SNIPPETS: &[&str] = &[
    "",
    "\n",
    "\r\n",
    "\r",
    "😀",
    "𝑥",
    "é",
    " -- 😀\r\n",
    "\t",
    "r1",
    "}",
    "(",
    "1",
    " + 1",
    "{- 𝑥 -}",
];
/// Asked in the middle of the storm, where an answer may be cancelled but never a bug.
const QUESTIONS: &[&str] = &[
    "hover",
    "definition",
    "references",
    "completion",
    "prepareRename",
    "documentSymbol",
    "semanticTokens/full",
    "foldingRange",
    "formatting",
    "inlayHint",
    "codeAction",
];

#[test]
fn in_mil() {
    for (seed, encoding) in [(1, "utf-16"), (2, "utf-8"), (3, "utf-16")] {
        storm("a.mil", DEADLOCK, seed, encoding);
    }
}

#[test]
fn in_haskell() {
    for (seed, encoding) in [(4, "utf-16"), (5, "utf-8")] {
        storm("Tally.hs", TALLY, seed, encoding);
    }
}

#[test]
fn in_warp() {
    storm("a.warp", super::warp::CACHE, 6, "utf-16");
}

fn storm(name: &str, text: &str, seed: u64, encoding: &str) {
    let mut random = Rng::with_seed(seed);
    let mut editor = Editor::start_with(&[], json!({"general": {"positionEncodings": [encoding]}}));
    editor.open(name, &text.replace('\n', "\r\n"));
    for round in 0..ROUNDS {
        for _ in 0..EDITS_IN_ROUND {
            disturb(&mut editor, name, &mut random);
        }
        editor.sandbox.write(name, editor.text(name));
        let report = editor.sandbox.run(&["check", "--format", "json", name]).json();
        let expected = report["diagnostics"].as_array().unwrap().iter();
        let expected: Vec<_> = expected.map(|it| as_checked(&editor, name, it)).collect();
        let shown: Vec<_> = editor.settled(name).iter().map(as_shown).collect();
        assert_eq!(shown, expected, "seed {seed}, round {round}:\n{}", editor.text(name));
    }
    let versions: Vec<_> = editor.published(name).iter().map(|it| it["version"].as_i64()).collect();
    assert!(versions.is_sorted(), "{versions:?}");
}

/// Most edits are undone, so that the text stays near enough to a program to be proved.
fn disturb(editor: &mut Editor, name: &str, random: &mut Rng) {
    let text = editor.text(name).to_owned();
    let start = boundary(&text, random.usize(..=text.len()));
    let end = boundary(&text, start + random.usize(..4));
    let new = SNIPPETS[random.usize(..SNIPPETS.len())];
    editor.edit(name, start..end, new);

    let mut question = editor.document(name);
    question["position"] = editor.position(name, boundary(editor.text(name), start));
    question["range"] = json!({"start": {"line": 0, "character": 0}, "end": question["position"]});
    question["context"] = json!({"diagnostics": [], "includeDeclaration": true, "triggerKind": 1});
    question["options"] = json!({"tabSize": 2, "insertSpaces": true});
    let method = &format!("textDocument/{}", QUESTIONS[random.usize(..QUESTIONS.len())]);
    if random.bool() {
        assert_eq!(
            editor.refusal(method, question),
            Value::Null,
            "{method}: {}",
            editor.text(name)
        );
    } else {
        let id = editor.send_request(method, question);
        editor.notify("$/cancelRequest", json!({"id": id}));
    }

    let can_undo = [start, start + new.len()].map(|at| boundary(editor.text(name), at) == at);
    if can_undo == [true; 2] && random.usize(..EDITS_IN_ROUND) > 0 {
        editor.edit(name, start..start + new.len(), &text[start..end]);
    }
}

/// No position lies inside a character or a `\r\n`.
fn boundary(text: &str, offset: usize) -> usize {
    let offset = text.floor_char_boundary(offset);
    offset - usize::from(text[..offset].ends_with('\r') && text[offset..].starts_with('\n'))
}

fn as_shown(diagnostic: &Value) -> Value {
    let message = diagnostic["message"].as_str().unwrap().lines().next();
    let evidence = [&diagnostic["data"]["counterexample"], &diagnostic["data"]["schedule"]];
    json!([diagnostic["code"], diagnostic["range"], message, evidence])
}

fn as_checked(editor: &Editor, name: &str, diagnostic: &Value) -> Value {
    let text = editor.text(name).replace("\r\n", "\n").replace('\r', "\n");
    let position = |line: &str, column: &str| {
        let [line, column] = [line, column].map(|it| diagnostic[it].as_u64().unwrap() as usize - 1);
        let before = text.split('\n').nth(line).unwrap().chars().take(column);
        let is_utf8 = editor.offered["positionEncoding"] == "utf-8";
        let units: usize = before.map(if is_utf8 { char::len_utf8 } else { char::len_utf16 }).sum();
        json!({"line": line, "character": units})
    };
    let range =
        json!({"start": position("line", "column"), "end": position("end_line", "end_column")});
    let message = diagnostic["message"].as_str().unwrap().lines().next();
    json!([
        diagnostic["code"],
        range,
        message,
        [diagnostic["counterexample"], diagnostic["schedule"]]
    ])
}
