//! Inputs whose size or shape would exhaust a naive front end. These run on a small stack.

use interlock_haskell::ir::TypeHead;

use crate::fixture::Fixture;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn signature(text: &str, name: &str) -> String {
    let fixture = Fixture::new(&format!("module Main where\n{text}"));
    let (program, def) = (fixture.program(), fixture.function(name));
    program.inference(def);
    program.show_type(program.signature(def))
}

#[test]
fn long_blocks_lists_and_chains() {
    let block = format!("f = do\n{}  print ()", lines(3000, |it| format!("  x{it} <- pure ()\n")));
    assert_eq!(signature(&block, "f"), "IO ()");
    assert_eq!(signature(&format!("f = [{}True]", "True, ".repeat(5000)), "f"), "[Bool]");
    let calls = lines(1000, |it| format!("f{it} x = f{} x\n", it + 1)) + "f1000 x = not x";
    assert_eq!(signature(&calls, "f0"), "Bool -> Bool");
}

#[test]
fn types_that_double_are_cut_off() {
    let synonyms = lines(60, |it| format!("type T{it} = (T{0}, T{0})\n", it + 1));
    assert!(signature(&format!("{synonyms}type T60 = ()\nf :: T0\nf = f"), "f").contains('…'));
    let bindings = lines(40, |it| format!("    g{} x = g{it} (g{it} x)\n", it + 1));
    let fixture = Fixture::new(&format!(
        "module Main where\nf :: ()\nf = const () g40\n  where\n    g0 x = (x, x)\n{bindings}"
    ));
    let types = fixture.program().inference(fixture.function("f"));
    assert!(types.bindings.values().any(|it| it.has_head(&TypeHead::is_too_large)));
}

#[test]
fn contracts_that_double_are_refused() {
    let named = lines(40, |it| format!("{{- CONTRACT C{it} = (C{0}, C{0}) -}}\n", it + 1));
    let fixture = Fixture::new(&format!("module Main where\n{named}{{- CONTRACT C40 = Ok -}}"));
    assert!(!fixture.program().is_well_formed(fixture.program().annotations(fixture.file)[0]));
}

#[test]
fn no_missing_word_causes_a_panic() {
    let text = "module Main ( T (..) , f ) where
data T a = A { x :: a } | B deriving ( Eq )
class C a b | a -> b where m :: a -> b
instance C ( T a ) a where m = x
{- CONTRACT f :: { t | t == B } -> | True <> True | Ok -}
f t @ A { x = y } | g y = do { z <- m t ; pure [ w | w <- z ] } where ( g , h ) = ( h , g )";
    let mut fixture = Fixture::new(text);
    let mut previous = text.to_owned();
    for (at, _) in text.match_indices(' ') {
        let end = text[at + 1..].find([' ', '\n']).map_or(text.len(), |length| at + 1 + length);
        let damaged = format!("{}{}", &text[..at], &text[end..]);
        fixture.replace(&previous, &damaged);
        assert_ne!(fixture.core(), "", "{damaged}");
        previous = damaged;
    }
}
