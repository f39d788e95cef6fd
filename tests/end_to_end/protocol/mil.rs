//! Everything that an editor asks of MIL.

use expect_test::expect;
use serde_json::{Value, json};

use super::editor::Editor;
use super::questions::{list, string};
use super::{DEADLOCK, OPPOSITE_FORK, ordered};

const FILE: &str = "a.mil";

#[test]
fn names_lead_to_their_definitions_and_uses() {
    let mut editor = Editor::on(FILE, DEADLOCK);
    assert_eq!(editor.definition(FILE, "fork fi$rst").unwrap(), "a.mil:10:1");
    assert_eq!(editor.definition(FILE, "jump both[a,$b]").unwrap(), "a.mil:16:17");
    assert_eq!(editor.definition(FILE, "fo$rk"), None);
    assert_eq!(editor.references(FILE, "$left, r1"), ["a.mil:4:14", "a.mil:6:20"]);
    let same = editor.ask("documentHighlight", editor.at(FILE, "unlock $r2"), Value::Null);
    assert_eq!(Vec::from_iter(list(&same).map(|it| &it["range"]["start"]["line"])), [21, 22]);
}

#[test]
fn renaming_changes_one_name_and_no_meaning() {
    let mut editor = Editor::on(FILE, DEADLOCK);
    assert_eq!(
        editor.rename(FILE, "fork $first", "both").unwrap_err(),
        "that name is already in use here"
    );
    assert!(editor.rename(FILE, "$left", "r1").unwrap_err().contains("no keyword or register"));
    assert_eq!(
        editor.ask("prepareRename", editor.at(FILE, "unlock $r2"), Value::Null),
        Value::Null
    );
    editor.rename(FILE, "fork $first", "outer").unwrap();
    editor.rename(FILE, "$left", "a").unwrap();
    assert_eq!(editor.text(FILE), DEADLOCK.replace("first", "outer").replace("left", "a"));
    editor.replace(FILE, "fork outer", "fork fork outer");
    assert_eq!(editor.rename(FILE, "\n$outer", "x").unwrap_err(), "mend the syntax errors first");
}

#[test]
fn completion_offers_what_may_come_next() {
    for (line, expected) in [
        ("$", "if jump fork unlock done r1"),
        ("jump ma$", "main f r1"),
        ("jump f[a,$", "a b"),
        ("r2 := malloc [$", "int forall a b"),
        ("r2 := malloc [int]^$", "a b"),
        ("unlock $", "r1"),
        ("-- jump $", ""),
    ] {
        let text = format!(
            "main () {{ done }}\nf forall[a].(r1: int) {{\n  b, r1 := newLock\n  {line}\n  done\n}}"
        );
        let mut editor = Editor::on(FILE, &text.replace('$', ""));
        assert_eq!(editor.completions(FILE, &text), expected, "{line}");
    }
}

#[test]
fn symbols_are_blocks_and_their_locks() {
    let mut editor = Editor::start(&[("closed.mil", "send () { done }")]);
    editor.open(FILE, DEADLOCK);
    let symbols = editor.ask("documentSymbol", editor.document(FILE), Value::Null);
    let names =
        |symbols: &Value| Vec::from_iter(list(symbols).map(|it| string(&it["name"]))).join(" ");
    assert_eq!(names(&symbols), "main first second both");
    assert_eq!(names(&symbols[0]["children"]), "left right");
    assert_eq!(symbols[1]["detail"], "forall[a,b].(r1: <a>^a, r2: <b>^b)");
    assert_eq!(names(&editor.request("workspace/symbol", json!({"query": "SNd"}))), "second send");
}

#[test]
fn tokens_and_folds() {
    let mut editor =
        Editor::on(FILE, "-- One\n-- two\nmain () {\n  l, r1 := newLock\n  jump main\n}\n");
    assert_eq!(editor.tokens(FILE), "main/function l/parameter r1/variable main/function");
    assert_eq!(
        editor.ask("foldingRange", editor.document(FILE), Value::Null),
        json!([{"startLine": 2, "endLine": 4}, {"startLine": 0, "endLine": 1, "kind": "comment"}])
    );
}

fn formatted(text: &str) -> String {
    let mut editor = Editor::on(FILE, text);
    let options = json!({"options": {"tabSize": 2, "insertSpaces": true}});
    let edits = editor.ask("formatting", editor.document(FILE), options);
    editor.apply(FILE, &edits);
    editor.text(FILE).to_owned()
}

#[test]
fn formatting_keeps_lines_and_comments() {
    let text = "\n main(){ -- why  \nl :: ({ },{}) ,r1:=newLock;r2:=malloc[int,<l>^l] ^ l\n\n\n\
                -- next\n r2 [1]:= ? int   -- aligned\n   jump f [ l ] }\n\
                f forall [ a , b ] . ( r1:int,\nr2 : a )requires { a }{done\n  }";
    expect![[r#"
        main () { -- why
          l::({},{}), r1 := newLock; r2 := malloc [int, <l>^l]^l

          -- next
          r2[1] := ?int   -- aligned
          jump f[l] }
        f forall[a,b].(r1: int,
            r2: a) requires {a} { done
        }
    "#]]
    .assert_eq(&formatted(text));
    for unchanged in [DEADLOCK, &DEADLOCK.replace('\n', "\r\n"), "main(){ jump }"] {
        assert_eq!(formatted(unchanged), unchanged);
    }
}

#[test]
fn the_inferred_order_is_hinted_and_can_be_written() {
    let mut editor = Editor::on(FILE, &ordered());
    assert_eq!(editor.hinted_lines(FILE)[0], "right«::({left},{})», r2 := newLock");
    assert!(editor.fix(FILE, "$left", "Write the inferred lock order"));
    editor.sandbox.write("before.mil", ordered());
    assert_eq!(editor.text(FILE), editor.sandbox.run(&["annotate", "before.mil"]).stdout);
    assert_eq!(editor.codes(FILE), [""; 0]);
    assert_eq!(editor.actions(FILE, "$left"), [Value::Null; 0]);
}

#[test]
fn ignoring_a_finding_clears_it_but_not_its_verdict() {
    let mut editor = Editor::on(FILE, "main () {\r\n  jump nowhere\r\n}");
    assert!(editor.fix(FILE, "$jump", "Ignore `unknown-name`"));
    assert_eq!(
        editor.text(FILE),
        "main () {\r\n  -- interlock: ignore unknown-name\r\n  jump nowhere\r\n}"
    );
    assert_eq!(editor.codes(FILE), [""; 0]);
    let lenses = editor.ask("codeLens", editor.document(FILE), Value::Null);
    assert_eq!(lenses[0]["command"]["title"], "✗ program violated");
}

#[test]
fn the_lock_graph_marks_its_cycle() {
    let mut editor = Editor::on(FILE, DEADLOCK);
    let on_cycle = |editor: &mut Editor| {
        let order = editor.request("interlock/lockOrder", json!({"uri": editor.uri(FILE)}));
        assert_eq!(order["graphs"][0]["locks"], json!(["left", "right"]));
        Vec::from_iter(list(&order["graphs"][0]["edges"]).map(|it| it["onCycle"] == true))
    };
    assert_eq!(on_cycle(&mut editor), [true, true]);
    editor.replace(FILE, OPPOSITE_FORK, "");
    assert_eq!(on_cycle(&mut editor), [false]);
}
