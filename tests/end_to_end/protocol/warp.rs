//! Everything that an editor asks of map transactions.

use serde_json::{Value, json};

use super::editor::Editor;

const FILE: &str = "a.warp";
pub(super) const CACHE: &str = "Map cache;

Value open(Key host) {
  Value session = cache.get(host);
  if (session == null) {
    session = new Value();
    cache.put(host, session);
  }
  return session;
}
";

#[test]
fn a_race_goes_when_the_operations_become_one() {
    let mut editor = Editor::on(FILE, CACHE);
    assert_eq!(editor.codes(FILE), ["not-serializable"]);
    let body = &CACHE[CACHE.find("  Value session").unwrap()..];
    editor.replace(FILE, body, "  return cache.putIfAbsent(host, new Value());\n}\n");
    assert_eq!(editor.codes(FILE), [""; 0]);
}

#[test]
fn names_are_found_and_renamed() {
    let mut editor = Editor::on(FILE, CACHE);
    assert_eq!(editor.definition(FILE, "return $session").unwrap(), "a.warp:4:9");
    assert_eq!(editor.references(FILE, "$cache;"), ["a.warp:4:19", "a.warp:7:5"]);
    assert_eq!(
        editor.rename(FILE, "$host", "session").unwrap_err(),
        "that name is already in use here"
    );
    editor.rename(FILE, "$session = new", "found").unwrap();
    assert_eq!(editor.text(FILE), CACHE.replace("session", "found"));
}

#[test]
fn completion_symbols_tokens_and_folds() {
    let mut editor = Editor::on(FILE, CACHE);
    assert_eq!(editor.completions(FILE, "cache.p$ut"), "get put putIfAbsent remove containsKey");
    assert!(editor.completions(FILE, "return $").starts_with("host session cache if "));
    assert!(
        editor.tokens(FILE).starts_with(
            "Map/type cache/property Value/type open/function Key/type host/parameter"
        )
    );
    let symbols = editor.ask("documentSymbol", editor.document(FILE), Value::Null);
    assert_eq!([&symbols[1]["name"], &symbols[1]["detail"]], ["open", "(Key host)"]);
    assert_eq!(
        editor.ask("foldingRange", editor.document(FILE), Value::Null),
        json!([{"startLine": 2, "endLine": 8}, {"startLine": 4, "endLine": 6}])
    );
}
