//! Proofs in the editor: counterexamples, what is shown while a proof runs, and the fixes.

use std::process::Command;

use serde_json::{Value, json};

use super::editor::Editor;
use super::questions::{list, string};
use super::{TALLY, tally_and_user};

const FILE: &str = "Tally.hs";
const BROKEN: &str = "invariant-broken";

#[test]
fn a_split_update_has_a_counterexample_and_its_values_are_hinted() {
    let mut editor = Editor::on(FILE, TALLY);
    let findings = editor.settled(FILE);
    let values = &findings[0]["data"]["counterexample"];
    let n = string(&values["arguments"]["n"]);
    let message = string(&findings[0]["message"]);
    assert!(message.contains(&format!("n = {n}")) && message.contains("\nbefore: "), "{message}");
    assert_eq!(findings[0]["relatedInformation"][0]["location"]["range"]["start"]["line"], 7);
    let expected = format!("atomically (modifyTVar' (items tally)«[] → [{n}]» (n :))");
    assert_eq!(editor.hinted_lines(FILE)[0], expected);
}

#[test]
fn while_a_proof_runs_a_finding_stays_but_is_not_current() {
    let mut editor = Editor::on(FILE, TALLY);
    let before = editor.settled(FILE);
    // The quick report can lose its race with the full one, so edit until one is seen.
    let is_pending = |shown: &Value| shown["diagnostics"][0]["data"]["pending"] == true;
    let pending = (1..1000).find_map(|number| {
        editor.replace(FILE, "(+ n", &format!("(+ n + {number} - {number} + 0 * n"));
        editor.settled(FILE);
        editor.published(FILE).into_iter().find(is_pending)
    });
    let pending = &pending.unwrap()["diagnostics"][0];
    assert_eq!(pending["range"], before[0]["range"]);
    assert!(string(&pending["message"]).ends_with("(checking again…)"));
    let mut after_edits = editor.published(FILE).into_iter().filter(|it| it["version"] != 1);
    assert!(after_edits.all(|it| list(&it["diagnostics"]).count() == before.len()));
}

#[test]
fn a_hard_proof_holds_up_neither_the_other_verdicts_nor_a_hover() {
    let hard = "
{- LEMMA \\xs ys -> length xs /= length ys || weave (back xs) (back ys) == back (weave ys xs) -}
back :: [Int] -> [Int]
back [] = []
back (x : xs) = back xs ++ [x]
weave :: [Int] -> [Int] -> [Int]
weave [] ys = ys
weave (x : xs) ys = x : weave ys xs
";
    let mut editor = Editor::start(&[("interlock.toml", "budget = 1000000000")]);
    editor.open(FILE, &format!("{TALLY}{hard}"));
    let verdicts = editor.wait_for("interlock/verdicts", |it| {
        list(&it["obligations"]).filter(|it| it["verdict"] == "violated").count() == 2
    });
    assert_eq!(verdicts["complete"], false);
    editor.expect_shown(FILE, &[BROKEN, BROKEN]);
    let hover = editor.ask("hover", editor.at(FILE, "ato$mically"), Value::Null);
    assert!(string(&hover["contents"]["value"]).contains("violated"));
    assert!(editor.sent("interlock/verdicts").iter().all(|it| it["complete"] == false));
}

#[test]
fn editing_an_invariant_updates_the_other_files() {
    let (declarations, user) = tally_and_user();
    let mut editor = Editor::start(&[(FILE, declarations), ("User.hs", &user)]);
    editor.expect_shown("User.hs", &[BROKEN, BROKEN]);
    editor.open(FILE, declarations);
    editor.replace(FILE, "sum items == total", "length items >= 0");
    editor.expect_shown("User.hs", &[]);
}

#[test]
fn a_file_outside_every_root_is_judged_in_its_project() {
    let (declarations, user) = tally_and_user();
    let mut editor = Editor::spawn(&[(FILE, declarations)]);
    editor.initialize(&[], json!({}));
    editor.open("User.hs", &user);
    assert_eq!(editor.codes("User.hs"), [BROKEN, BROKEN]);
}

#[test]
fn a_syntax_error_is_only_a_hint() {
    let mut editor = Editor::on(FILE, "module Tally where\nf = (1 +\ng = 2\n");
    let findings = editor.settled(FILE);
    let shown = Vec::from_iter(findings.iter().map(|it| json!([it["code"], it["severity"]])));
    assert_eq!(shown, [json!(["not-parsed", 4])]);
}

#[test]
fn joined_transactions_compile_and_are_verified() {
    let more = "
recordSlowly :: Tally -> Int -> IO Int
recordSlowly tally n = do
  old <- readTVarIO (total tally)
  let new = old + n
  atomically $ do -- both
    modifyTVar' (items tally) (n :)
    writeTVar (total tally) $
      new
  pure old
";
    let mut editor = Editor::on(FILE, &format!("{TALLY}{more}"));
    assert!(editor.fix(FILE, "$atomically $ do", "Join"));
    assert!(editor.fix(FILE, "$atomically (modifyTVar' (total", "Join"));
    assert_eq!(editor.codes(FILE), [""; 0], "{}", editor.text(FILE));
    let lenses = editor.ask("codeLens", editor.document(FILE), Value::Null);
    let titles = Vec::from_iter(list(&lenses).map(|it| string(&it["command"]["title"])));
    assert_eq!(titles, ["✓ transaction verified", "✓ transaction verified", "Suggest invariants"]);
    assert_compiles(&editor);
}

#[test]
fn a_lost_update_becomes_one_transaction() {
    let module = "module Tally where
import Control.Concurrent.STM

next :: TVar Int -> IO Int
next counter = do
  old <- readTVarIO counter
  atomically $ writeTVar counter (old + 1)
  pure old
";
    let mut editor = Editor::on(FILE, module);
    assert_eq!(editor.codes(FILE), ["lost-update"]);
    assert!(editor.fix(FILE, "$writeTVar", "Do both steps in one transaction"));
    assert_eq!(editor.codes(FILE), [""; 0], "{}", editor.text(FILE));
    assert_compiles(&editor);
}

#[track_caller]
pub(super) fn assert_compiles(editor: &Editor) {
    editor.sandbox.write(FILE, editor.text(FILE));
    let ghc =
        Command::new("ghc").args(["-fno-code", FILE]).current_dir(editor.sandbox.path()).output();
    let ghc = ghc.expect("this test needs GHC, which `scripts/test` installs");
    assert!(ghc.status.success(), "{}", String::from_utf8_lossy(&ghc.stderr));
}

#[test]
fn a_change_of_budget_changes_what_is_proved() {
    let mut editor = Editor::start(&[("interlock.toml", "budget = 1")]);
    let module = "module Tally where
{- CONTRACT f :: {x | x > 0} -> {y | y > x} -> {r | r > x} -}
f :: Int -> Int -> Int
f x y = if x * y > 7 then x * y else 2 * y - x
";
    editor.open(FILE, module);
    assert_eq!(editor.codes(FILE), ["unproven"]);
    editor.sandbox.write("interlock.toml", "");
    editor.notify("textDocument/didSave", editor.document(FILE));
    assert_eq!(editor.codes(FILE), [""; 0]);
}

#[test]
fn the_transformed_form_is_in_the_hover_and_on_request() {
    let mut editor = Editor::start(&[(FILE, TALLY)]);
    editor.open(FILE, TALLY);
    let hover = editor.ask("hover", editor.at(FILE, "ato$mically"), Value::Null);
    let hover = string(&hover["contents"]["value"]);
    assert!(hover.to_lowercase().contains("violated") && hover.contains("n : items"), "{hover}");
    let transformed = editor.request("interlock/transform", json!({"uri": editor.uri(FILE)}));
    assert_eq!(transformed, editor.sandbox.run(&["transform", FILE]).stdout);
}

#[test]
fn a_request_that_an_edit_overtakes_is_void_and_no_bug() {
    let mut editor = Editor::on(FILE, TALLY);
    for number in 0..20 {
        let id = editor.send_request("textDocument/hover", editor.at(FILE, "ato$mically"));
        editor.replace(FILE, "(n ", &format!("(n + {number} "));
        let code = editor.response(id.into())["error"]["code"].take();
        assert!(code.is_null() || code == -32801, "{code}");
    }
    assert_eq!(editor.codes(FILE), [BROKEN, BROKEN]);
}
