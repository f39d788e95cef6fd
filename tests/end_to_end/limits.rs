//! Input past the limits of size and nesting, each under a cap on memory and time.

use crate::sandbox::{Outcome, Sandbox};

const DEPTH: usize = 200_000;
/// Two gigabytes, and two minutes of processor time.
const CAPS: &str = "-v 2000000 && ulimit -t 120";

fn check(files: &[(&str, &str)]) -> Outcome {
    Sandbox::with(files).run_under(CAPS, &["check", "--format=json"])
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
fn a_proof_needs_no_more_than_a_gigabyte_of_address_space() {
    let sandbox = Sandbox::with(&[("A.hs", "{- LEMMA \\n -> abs n >= (n :: Int) -}")]);
    for kilobytes in [1_000_000, 1_300_000, 1_600_000] {
        let outcome = sandbox.run_under(&format!("-v {kilobytes}"), &["check", "--format=json"]);
        assert_eq!(outcome.json()["summary"]["verified"], 1, "{outcome:?}");
    }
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

const POSITIVE: &str = "{- CONTRACT f :: Ok -> {r | r > 0} -}\n";
const RECORD: &str = "import Control.Concurrent.STM\ndata R = R {v :: TVar Int}\n";

/// Each diagnostic has the code and names the cause, and each obligation is unknown.
#[track_caller]
fn assert_unknown(text: &str, code: &str, cause: &str) {
    let outcome = check(&[("A.hs", text)]);
    let (mut codes, mut verdicts) =
        (outcome.each("diagnostics", "code"), outcome.each("obligations", "verdict"));
    codes.dedup();
    verdicts.dedup();
    assert_eq!((codes, verdicts), (vec![code.into()], vec!["unknown".into()]), "{outcome:?}");
    let messages = outcome.each("diagnostics", "message");
    assert!(messages.iter().all(|it| it.as_str().unwrap().contains(cause)), "{messages:?}");
}

#[test]
fn synonyms_that_double_or_loop() {
    let doubling = lines(60, |this, next| format!("type T{this} = (T{next}, T{next})"));
    for types in [&(doubling + "type T60 = ()"), "type T0 = [T0]", "type T0 = [U]\ntype U = [T0]"] {
        let text = format!("{types}\n{POSITIVE}f :: T0 -> Int\nf _ = 1");
        assert_unknown(&text, "too-large", "limit of 1000 parts");
    }
}

#[test]
fn data_that_doubles() {
    let nested = "data N a = Z a | S (N (a, a))\nf :: N Int -> Int\nf = depth\n\
        depth :: N a -> Int\ndepth (Z _) = 1\ndepth (S n) = 1 + depth n\n";
    assert_unknown(&format!("{nested}{POSITIVE}"), "too-large", "limit of 1000 parts");
    let types = lines(60, |this, next| format!("data D{this} = D{this} D{next} D{next} Int"));
    let text = format!("{types}data D60 = D60\n{POSITIVE}f :: D0 -> Int\nf (D0 _ _ n) = n");
    assert_unknown(&text, "too-large", "limit of 400000 steps");
}

#[test]
fn inferred_types_that_double() {
    let functions = |indent: &str| {
        format!("{indent}g0 x = (x, x)\n")
            + &lines(30, |this, next| format!("{indent}g{next} x = g{this} (g{this} x)"))
    };
    let user = format!("{POSITIVE}f :: Int -> Int\nf n = g30 n `seq` 1\n");
    for text in [user.clone() + &functions(""), user + "  where\n" + &functions("    ")] {
        assert_unknown(&text, "too-large", "limit of 1000 parts");
    }
    // No type in the body is known, and its write is still seen.
    let writer = "f :: R -> IO ()\nf r = atomically (writeTVar (v r) (g30 () `seq` 1))\n  where\n";
    let text = format!("{RECORD}{{- INVARIANT R :: v >= 0 -}}\n{writer}{}", functions("    "));
    assert_unknown(&text, "too-large", "limit of 1000 parts");
}

#[test]
fn named_contracts_that_double_or_loop() {
    let doubling = lines(14, |this, next| format!("{{- CONTRACT C{this} = (C{next}, C{next}) -}}"));
    for named in [&(doubling + "{- CONTRACT C14 = Ok -}"), "{- CONTRACT C0 = [C0] -}"] {
        let text = format!("{named}\n{{- CONTRACT f :: C0 -> Ok -}}\nf _ = ()");
        assert_unknown(&text, "too-large", "more than 1000 parts");
    }
}

#[test]
fn predicates_that_never_end() {
    let invariant = format!(
        "{RECORD}{{- INVARIANT R :: spin v -}}\nnew = R <$> newTVarIO 0\n\
         put r n = atomically (writeTVar (v r) n)\n"
    );
    let contract = "{- CONTRACT f :: Ok -> {r | spin r} -}\nf :: Int -> Int\nf n = n\n";
    let spin = |body: &str| format!("spin :: Int -> Bool\nspin n = {body}\n");
    for annotated in [&invariant, contract, "{- LEMMA \\n -> spin n -}\n"] {
        let text = annotated.to_owned() + &spin("spin (n + 1)");
        assert_unknown(&text, "too-large", "limit of 120 nested calls");
    }
    let branching = spin("if n > 0 then spin (n + 1) else spin (n - 1)");
    assert_unknown(&(contract.to_owned() + &branching), "too-large", "nested calls");
}

#[test]
fn a_predicate_that_blows_up() {
    let tests = lines(40, |this, next| format!("p{this} n = p{next} n && p{next} n"));
    let text = "{- CONTRACT f :: Ok -> {r | p0 r} -}\nf :: () -> ()\nf n = n\np40 () = True\n";
    assert_unknown(
        &(text.to_owned() + &tests),
        "too-large",
        "`p0 r` goes past the limit of 400000",
    );
}

#[test]
fn what_is_only_hard_to_prove_is_not_too_large() {
    let looping = "put r n = atomically (writeTVar (v r) (up n))\nup n = up (n + 1)\n";
    let text = format!("{RECORD}{{- INVARIANT R :: v >= 0 -}}\n{looping}");
    assert_unknown(&text, "unproven", "may be infinite");

    let cubes = "{- CONTRACT f :: {a | a > 0} -> {b | b > 0} -> {c | c > 0} -> {r | r /= 0} -}\n\
        f :: Int -> Int -> Int -> Int\nf a b c = a * a * a + b * b * b - c * c * c\n";
    let outcome = check(&[("A.hs", cubes), ("interlock.toml", "budget = 20_000")]);
    assert_eq!(outcome.each("diagnostics", "code"), ["unproven"]);
    assert!(outcome.stdout.contains("used up its budget"), "{outcome:?}");
}

/// The loop is unrolled, and the transaction proved, until the function grows.
#[test]
fn a_function_too_large_to_follow_is_not_blamed_on_its_loop() {
    let text = |doublings: usize| {
        let work = lines(doublings, |this, next| format!("w{next} a = w{this} a >> w{this} a"));
        format!(
            "{RECORD}{{- INVARIANT R :: v >= 0 -}}\nw0 :: STM () -> STM ()\nw0 a = a\n{work}\
             f r = atomically (w{doublings} (pure ()) >> mapM_ (modifyTVar (v r)) [pred, succ])\n"
        )
    };
    assert_eq!(check(&[("A.hs", &text(1))]).each("obligations", "verdict"), ["verified"]);
    assert_unknown(&text(12), "unproven", "too large to follow in full");
}

#[test]
fn a_helper_is_not_verified_while_one_of_its_callers_is_past_the_limit() {
    let work = lines(24, |this, next| format!("w{next} a = w{this} a >> w{this} a"));
    let text = format!(
        "{RECORD}{{- INVARIANT R :: v >= 0 -}}
add :: TVar Int -> Int -> IO ()
add x n = atomically (modifyTVar x (+ n))
own r = atomically (writeTVar (v r) 0)
good r = add (v r) 1
bad r = atomically (w24 (pure ())) >> own r >> add (v r) (-1)
w0 :: STM () -> STM ()
w0 a = a
{work}"
    );
    let outcome = check(&[("A.hs", &text)]);
    assert_eq!(outcome.each("obligations", "verdict"), ["unknown", "verified"]);
    assert!(outcome.stdout.contains("its caller `bad` is past the limit"), "{outcome:?}");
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

/// Each `Fork` with an argument too many is a choice of unknown trees, which `member` takes apart.
#[test]
fn a_search_whose_terms_double_with_each_step() {
    let text = "data Tree = Tip | Fork Tree Int Tree\n\
        add :: Int -> Tree -> Tree\nadd n Tip = Fork Tip n Tip\n\
        add n (Fork l x r) | n < x = Fork (add n l) x r | otherwise = Fork l x (add n r) extra\n\
        member :: Int -> Tree -> Bool\nmember _ Tip = False\n\
        member n (Fork l x r) = n == x || member n (if n < x then l else r)\n\
        {- LEMMA \\n t -> member n (add n t) -}\n";
    let outcome = check(&[("A.hs", text), ("interlock.toml", "budget = 20_000")]);
    assert_eq!(outcome.each("obligations", "verdict"), ["unknown"]);
}

/// The half-typed record leaves the types of both maps unknown.
#[test]
fn maps_whose_keys_multiply() {
    let text = "{-# LANGUAGE RecordWildCards #-}\nimport Control.Concurrent.STM\n\
        import Data.Map (Map)\nimport qualified Data.Map as Map\ndata Cache = Cache\n\
        data Cache = Cache {values :: TVar (Map String Bool), expiry :: Map String Int)}\n\
        {- INVARIANT Cache :: Map.keysSet values == Map.keysSet expiry -}\n\
        touch :: Cache -> String -> Int -> IO ()\n\
        touch Cache {..} key deadline = atomically $ modifyTVar' expiry (Map.insert key deadline)\n";
    let outcome = check(&[("A.hs", text), ("interlock.toml", "budget = 20_000")]);
    assert!(outcome.each("diagnostics", "code").contains(&"not-parsed".into()), "{outcome:?}");
    assert_eq!(outcome.json()["summary"]["verified"], 0);
}
