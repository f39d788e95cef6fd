//! Names within Haskell annotations, and silence about the code around them.

use serde_json::Value;

use super::TALLY;
use super::editor::Editor;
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
fn only_what_an_annotation_binds_is_renamed() {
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
    for marked in ["CONTRACT $next", "{$hits |", "next $x step"] {
        assert_eq!(editor.ask("prepareRename", editor.at(FILE, marked), Value::Null), Value::Null);
    }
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
    for method in ["hover", "definition", "completion", "documentHighlight", "foldingRange"] {
        assert_eq!(
            editor.ask(method, editor.at(FILE, "x + st$ep"), Value::Null),
            Value::Null,
            "{method}"
        );
    }
}
