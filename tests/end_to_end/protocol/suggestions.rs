//! The lens and the action that offer invariants.

use serde_json::{Value, json};

use super::editor::Editor;
use super::questions::{list, string};

const FILE: &str = "Stack.hs";
const STACK: &str = "\
module Stack where
import Control.Concurrent.STM
data Stack = Stack {items :: TVar [String], depth :: TVar Int, pushes :: TVar Int}
data Plain = Plain Int
new :: IO Stack
new = Stack <$> newTVarIO [] <*> newTVarIO 0 <*> newTVarIO 0
push :: Stack -> String -> IO ()
push stack item = atomically $ do
  modifyTVar' (items stack) (item :)
  modifyTVar' (depth stack) (+ 1)
count :: Stack -> IO ()
count stack = atomically (modifyTVar' (pushes stack) (+ 1))
";

impl Editor {
    fn lens_command(&mut self) -> Value {
        let lenses = self.ask("codeLens", self.document(FILE), Value::Null);
        let mut offers = list(&lenses).filter(|it| it["command"]["title"] == "Suggest invariants");
        let (lens, None) = (offers.next().unwrap(), offers.next()) else { panic!("{lenses:#}") };
        assert_eq!(lens["range"]["start"], self.at(FILE, "= $Stack {")["position"]);
        lens["command"].clone()
    }

    /// Runs the command, picks this title, and applies the edit that comes of it.
    fn choose(&mut self, command: Value, title: &str) -> Value {
        assert_eq!(self.offered["executeCommandProvider"]["commands"][0], command["command"]);
        self.replies.insert("window/showMessageRequest", json!({"title": title}));
        self.request("workspace/executeCommand", command);
        let edit = self.sent("workspace/applyEdit").pop().unwrap();
        self.apply(FILE, &edit["edit"]["changes"][self.uri(FILE)]);
        self.sent("window/showMessageRequest").pop().unwrap()
    }

    fn assert_all_verified(&mut self) {
        assert_eq!(self.settled(FILE), [] as [Value; 0]);
        let lenses = self.ask("codeLens", self.document(FILE), Value::Null);
        assert!(list(&lenses).any(|it| it["command"]["title"] == "✓ transaction verified"));
    }
}

#[test]
fn the_lens_offers_the_invariants_of_a_record() {
    let mut editor = Editor::on(FILE, STACK);
    let command = editor.lens_command();
    let question = editor.choose(command, "Add all");
    let titles = Vec::from_iter(list(&question["actions"]).map(|it| string(&it["title"])));
    assert_eq!(titles, ["Add all", "depth == length items", "pushes >= 0"]);
    let pasted = "Int}\n\n{- INVARIANT Stack :: depth == length items -}\n\
                  {- INVARIANT Stack :: pushes >= 0 -}\ndata Plain";
    assert!(editor.text(FILE).contains(pasted), "{}", editor.text(FILE));
    editor.assert_all_verified();

    let command = editor.lens_command();
    editor.request("workspace/executeCommand", command);
    let told = editor.wait_for("window/showMessage", |_| true);
    assert_eq!(told["message"], "No invariant is proved of the record `Stack`.");
}

#[test]
fn the_action_adds_the_chosen_invariant() {
    let mut editor = Editor::on(FILE, &STACK.replace('\n', "\r\n"));
    assert_eq!(editor.actions(FILE, "= Pl$ain"), [] as [Value; 0]);
    let action = editor.actions(FILE, "dep$th ::").pop().unwrap();
    assert_eq!(action["title"], "Add a suggested invariant…");
    editor.choose(action["command"].clone(), "pushes >= 0");
    let pasted = "Int}\r\n\r\n{- INVARIANT Stack :: pushes >= 0 -}\r\ndata Plain";
    assert!(editor.text(FILE).contains(pasted), "{:?}", editor.text(FILE));
    editor.assert_all_verified();
}

#[test]
fn nothing_is_added_unless_it_is_chosen() {
    let mut editor = Editor::on(FILE, STACK);
    let command = editor.lens_command();
    editor.request("workspace/executeCommand", command);
    assert_eq!(editor.sent("window/showMessageRequest").len(), 1);
    assert_eq!(editor.sent("workspace/applyEdit").len(), 0);
}

#[test]
fn an_edit_voids_the_search() {
    let mut editor = Editor::on(FILE, STACK);
    let command = editor.lens_command();
    editor.replies.insert("window/showMessageRequest", json!({"title": "Add all"}));
    let id = editor.send_request("workspace/executeCommand", command);
    editor.replace(FILE, "(+ 1))", "negate)");
    let response = editor.response(id.into());
    // A search that ends before the edit arrives is caught by the buffer's version.
    let is_stale = editor.sent("window/showMessageRequest").len() == 1;
    assert!(response["error"]["code"] == -32801 || is_stale, "{response}");
    assert_eq!(editor.sent("workspace/applyEdit").len(), 0);
}

#[test]
fn a_bad_command_is_refused() {
    let mut editor = Editor::on(FILE, STACK);
    let nowhere = json!([editor.uri(FILE), {"line": 0, "character": 0}]);
    for (command, arguments) in
        [("other", json!([])), ("interlock.suggest", json!([1])), ("interlock.suggest", nowhere)]
    {
        let parameters = json!({"command": command, "arguments": arguments});
        assert_eq!(editor.refusal("workspace/executeCommand", parameters)["code"], -32602);
    }
}
