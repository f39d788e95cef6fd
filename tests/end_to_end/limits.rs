//! Input past the limits of size and nesting, each under a cap on memory.

use crate::sandbox::{Outcome, Sandbox};

const DEPTH: usize = 200_000;
const TWO_GIGABYTES: &str = "-v 2000000";

fn check(files: &[(&str, &str)]) -> Outcome {
    Sandbox::with(files).run_under(TWO_GIGABYTES, &["check", "--format=json"])
}

#[track_caller]
fn assert_too_large(name: &str, text: &str) {
    let outcome = check(&[(name, text)]);
    let mut codes = outcome.each("diagnostics", "code");
    codes.dedup();
    assert_eq!(codes, ["too-large"], "{name}");
    assert_eq!(outcome.json()["summary"]["verified"], 0);
}

fn nested(open: &str, core: &str, close: &str) -> String {
    open.repeat(DEPTH) + core + &close.repeat(DEPTH)
}

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|it| line(it, it + 1) + "\n").collect()
}

#[test]
fn brackets_in_each_language() {
    assert_too_large("A.hs", &format!("f = {}", nested("(", "1", ")")));
    assert_too_large("A.hs", &format!("{{- CONTRACT f :: {} -}}\nf = 1", nested("[", "Ok", "]")));
    assert_too_large("a.mil", &format!("main (r1: {}) {{ done }}", nested("<", "int", "")));
    assert_too_large("a.warp", &format!("void f() {{ x = {}; }}", nested("(", "null", ")")));
}

#[test]
fn macros_and_includes_without_end() {
    let macros = lines(60, |this, next| format!("#define M{this} M{next} M{next}"));
    assert_too_large("A.hs", &format!("{{-# LANGUAGE CPP #-}}\n{macros}f = M0\n"));
    let twice = check(&[("A.hs", "{-# LANGUAGE CPP #-}\n#include \"A.hs\"\n#include \"A.hs\"\n")]);
    assert_eq!(twice.each("diagnostics", "code"), ["too-large", "not-parsed"]);
    assert!(twice.stdout.contains("the limit on macros was reached earlier"), "{twice:?}");
    // As in CPP, a macro is left alone within its own expansion.
    let circular = "{-# LANGUAGE CPP #-}\n#define A B B\n#define B A A\nf = A\n";
    assert_eq!(check(&[("A.hs", circular)]).status, Some(0));
}

#[test]
fn a_type_that_doubles_is_unknown_and_the_proof_goes_on() {
    let types = lines(60, |this, next| format!("type T{this} = (T{next}, T{next})"));
    let text =
        types + "type T60 = ()\n{- CONTRACT f :: Ok -> {r | r > 0} -}\nf :: T0 -> Int\nf _ = 1";
    assert_eq!(check(&[("A.hs", &text)]).each("obligations", "verdict"), ["verified"]);
}

#[test]
fn annotations_that_double_or_loop() {
    let named = lines(14, |this, next| format!("{{- CONTRACT C{this} = (C{next}, C{next}) -}}"));
    assert_too_large("A.hs", &(named + "{- CONTRACT C14 = Ok -}"));
    let circular = check(&[("A.hs", "{- CONTRACT C = [C] -}")]);
    assert_eq!(circular.each("diagnostics", "code"), ["bad-annotation"]);
    let spinning = "import Control.Concurrent.STM\ndata R = R {v :: TVar Int}\n\
        {- INVARIANT R :: spin v -}\nspin :: Int -> Bool\nspin n = spin (n + 1)\n\
        new = R <$> newTVarIO 0";
    assert_eq!(check(&[("A.hs", spinning)]).each("diagnostics", "code"), ["unproven"]);
}

#[test]
fn a_manifest_that_nests_or_doubles_is_left_out_with_a_warning() {
    let aliases = |item: &str| {
        let line = |this, next| {
            format!("a{next}: &a{next} [*a{this}, {}]", item.replace('N', &format!("{this}")))
        };
        "a0: &a0 x\n".to_owned() + &lines(100, line)
    };
    for (manifest, cause) in [
        (nested("- ", "a", ""), "nests more than 64"),
        (aliases("x"), "nests more than 64"),
        (aliases("*aN"), "larger than 1 MB"),
        ("name: [".to_owned(), "line 2"),
    ] {
        let outcome = check(&[("package.yaml", &manifest), ("A.hs", "f = 1")]);
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
        assert!(outcome.stderr.contains("cannot use package.yaml"), "{outcome:?}");
        assert!(outcome.stderr.contains(cause), "{outcome:?}");
    }
}
