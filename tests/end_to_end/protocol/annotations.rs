//! Names within Haskell annotations, and silence about the code around them.

use serde_json::Value;

use super::TALLY;
use super::editor::Editor;
use super::haskell::assert_compiles;
use super::questions::{list, string};

const FILE: &str = "Shop.hs";
const LIMITS: &str = "module Limits where

{- CONTRACT Positive = {x | x > 0} -}

small :: Int -> Bool
small n = n < 10
";
const SHOP: &str = "module Shop where
import Control.Concurrent.STM
import qualified Limits as L

{- CONTRACT next :: {x | L.small x} -> Positive -> {r | r > x} -}
next :: Int -> Int -> Int
next x step = x + step

{- CONTRACT bump :: || {hits | hits >= 0} <> {hits' | hits' > hits} || Any -}
bump :: STM ()
bump = modifyTVar hits (+ 1)

hits :: TVar Int
hits = undefined

main :: IO ()
main = do
  stock <- newTVarIO (1 :: Int)
  {- INVARIANT stock >= 0 -}
  pure ()
";

fn shop() -> Editor {
    let mut editor = Editor::start(&[("Limits.hs", LIMITS)]);
    editor.open(FILE, SHOP);
    editor
}

#[test]
fn names_lead_to_their_definitions() {
    let mut editor = shop();
    for (marked, expected) in [
        ("CONTRACT $next", "Shop.hs:7:1"),
        ("r > $x", "Shop.hs:5:22"),
        ("L.sm$all", "Limits.hs:6:1"),
        ("$Positive", "Limits.hs:3:13"),
        ("| $hits' >", "Shop.hs:14:1"),
        ("INVARIANT $stock", "Shop.hs:18:3"),
    ] {
        assert_eq!(editor.definition(FILE, marked).as_deref(), Some(expected), "{marked}");
    }
    editor.open("Tally.hs", TALLY);
    assert_eq!(editor.definition("Tally.hs", "sum $items").unwrap(), "Tally.hs:6:21");
    assert_eq!(editor.definition("Tally.hs", "$sum items"), None);
}

#[test]
fn a_name_in_the_code_has_its_uses_in_annotations() {
    let mut editor = shop();
    assert_eq!(editor.references(FILE, "$stock <-"), ["Shop.hs:19:16"]);
    editor.open("Limits.hs", LIMITS);
    assert_eq!(editor.references("Limits.hs", "$small n"), ["Shop.hs:5:26"]);
}

#[test]
fn a_name_shows_its_invariants_or_its_contract() {
    let mut editor = shop();
    editor.open("Tally.hs", TALLY);
    for (file, marked, expected) in [
        ("Tally.hs", "($total tally)", "{- INVARIANT Tally :: sum items == total -}"),
        (FILE, "$stock <-", "{- INVARIANT stock >= 0 -}"),
        (FILE, "$Positive", "{- CONTRACT Positive = {x | x > 0} -}"),
        (FILE, "$next x", "{- CONTRACT next :: {x | L.small x} -> Positive -> {r | r > x} -}"),
    ] {
        let hover = editor.ask("hover", editor.at(file, marked), Value::Null);
        assert_eq!(hover["contents"]["value"], expected);
    }
}

#[test]
fn what_an_annotation_binds_is_renamed() {
    let mut editor = shop();
    assert_eq!(editor.rename(FILE, "r > $x", "r").unwrap_err(), "that name is already in use here");
    assert!(editor.rename(FILE, "r > $x", "if").unwrap_err().contains("lower case"));
    editor.rename(FILE, "r > $x", "old").unwrap();
    editor.rename(FILE, "$Positive", "Step").unwrap();
    let renamed = "{old | L.small old} -> Step -> {r | r > old}";
    assert_eq!(
        editor.text(FILE),
        SHOP.replace("{x | L.small x} -> Positive -> {r | r > x}", renamed)
    );
}

#[test]
fn a_name_of_the_code_is_renamed_from_an_annotation_and_compiles() {
    let more = "
{-# NOINLINE hits #-}
hits :: TVar Int
hits = unsafePerformIO (newTVarIO 0)

{- CONTRACT bump :: || {hits | hits >= 0} <> {hits' | hits' > hits} || Any -}
bump :: STM ()
bump = modifyTVar hits (+ 1)

new :: IO Tally
new = do
  total <- newTVarIO 0
  items <- newTVarIO []
  stock <- newTVarIO (1 :: Int)
  {- INVARIANT stock >= 0 -}
  atomically (modifyTVar stock (+ 1))
  pure Tally {items = items, total = total}
";
    let before = TALLY.replace("import", "import System.IO.Unsafe\nimport") + more;
    let mut editor = Editor::on("Tally.hs", &before);
    let findings = editor.codes("Tally.hs");
    let prepared = editor.ask("prepareRename", editor.at("Tally.hs", "{$hits' |"), Value::Null);
    assert_eq!(prepared["end"], editor.at("Tally.hs", "{hits$' |")["position"]);
    let mut expected = before.clone();
    for (marked, old, new) in [
        ("{$hits' |", "hits", "calls"),
        ("CONTRACT $bump", "bump", "tick"),
        ("$stock >=", "stock", "left"),
    ] {
        editor.rename("Tally.hs", marked, new).unwrap();
        expected = expected.replace(old, new);
    }
    editor.rename("Tally.hs", "== $total", "running").unwrap();
    let expected = expected.replace("total", "running").replace("running <-", "total <-");
    assert_eq!(editor.text("Tally.hs"), expected.replace("= running}", "= total}"));
    assert_eq!(editor.codes("Tally.hs"), findings);
    assert_compiles(&editor);

    let refusal =
        editor.refusal("textDocument/prepareRename", editor.at("Tally.hs", "T $Tally ::"));
    assert!(string(&refusal["message"]).contains("does not rename constructors"));
}

#[test]
fn annotations_have_tokens_symbols_and_completion() {
    let mut editor = Editor::on(FILE, TALLY);
    assert_eq!(
        editor.tokens(FILE),
        "INVARIANT/keyword Tally/enumMember ::/operator sum/function items/property ==/operator total/property"
    );
    let symbols = editor.ask("documentSymbol", editor.document(FILE), Value::Null);
    assert_eq!(Vec::from_iter(list(&symbols).map(|it| string(&it["name"]))), ["INVARIANT Tally"]);
    editor.replace(FILE, "== total", "== ");
    assert_eq!(editor.completions(FILE, "== $ -}"), "Tally items record sum total");
    editor.replace(FILE, "\nrecord ::", "\n{- CON -}\nrecord ::");
    assert_eq!(editor.completions(FILE, "CON$"), "INVARIANT CONTRACT ASSUME LEMMA");
}

#[test]
fn the_code_itself_is_left_to_the_compilers_server() {
    let mut editor = shop();
    for method in
        ["hover", "definition", "completion", "documentHighlight", "foldingRange", "prepareRename"]
    {
        assert_eq!(
            editor.ask(method, editor.at(FILE, "x + st$ep"), Value::Null),
            Value::Null,
            "{method}"
        );
    }
}
