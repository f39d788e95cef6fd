use expect_test::expect;
use interlock_haskell::ir::{Expr, Site};

use crate::fixture::{Fixture, check_core};

#[test]
fn clauses_guards_and_where() {
    check_core(
        "module Main where
sign :: Int -> Int
sign 0 = 0
sign n | n > limit = 1 | let m = -n, Just k <- Just m = k where limit = 0",
        expect![[r#"
            sign = (\_0 -> (case _0 of ((\_1 -> (== _1 0:Int)) -> True) -> 0:Int; n:Int -> let limit:Int = 0:Int in [True <- (> n limit) => 1:Int | let m:Int = (negate n) in (Just k:Int) <- (Just m) => k]))
        "#]],
    );
}

#[test]
fn do_blocks_use_the_library_whatever_is_in_scope() {
    check_core(
        "module Main where
import Prelude (IO, Maybe (..))
run :: IO (Maybe ()) -> IO ((), ()) -> IO ()
run one two = do { Just x <- one; (a, _) <- two; one; run one two }",
        expect![[r#"
            run = (\one:(IO (Maybe ())) two:(IO ((), ())) -> (>>= one (\_2 -> (case _2 of (Just x:()) -> (>>= two (\_4 -> (case _4 of (Tuple2 a:() _) -> (>> one (run one two))))); _ -> (fail "a pattern does not match in a `do` block":[Char])))))
        "#]],
    );
}

#[test]
fn comprehensions_and_sections() {
    check_core(
        "module Main where
plain xs = [x | x <- xs, not x]
general xs = [y | Just y <- xs, y]
sections = ((&& True), (True &&), (, ()) ())",
        expect![[r#"
            plain = (\xs:[Bool] -> (map (\x:Bool -> x) (filter (\x:Bool -> (not x)) xs)))
            general = (\xs:[Maybe Bool] -> (concatMapList (\_1 -> (case _1 of (Just y:Bool) -> (case y of True -> (Cons y Nil); False -> Nil); _ -> Nil)) xs))
            sections = (Tuple3 (flip && True) (&& True) ((\_0 -> (Tuple2 _0 Unit)) Unit))
        "#]],
    );
}

#[test]
fn bindings_are_ordered_and_keep_their_strictness() {
    check_core(
        "module Main where
ordered = a where { a = b; b = c; c = not b }
lazy p = let (a, b) = p in a && b
strict p = let { !x = not p; !(Just y) = Just x } in y
(left, right) = (True, ())",
        expect![[r#"
            ordered = (letrec b:Bool = c; c:Bool = (not b) in (let a:Bool = b in a))
            lazy = (\p:(Bool, Bool) -> (let _3 = (case p of (Tuple2 a:Bool b:Bool) -> (Tuple2 a b)) in (let a:Bool = (case _3 of (Tuple2 _6 _) -> _6) in (let b:Bool = (case _3 of (Tuple2 _ _7) -> _7) in (&& a b)))))
            strict = (\p:Bool -> (let x:Bool = (not p) in (let _3 = (case (Just x) of !(Just y:Bool) -> (Tuple2 y Unit)) in (let y:Bool = (case _3 of (Tuple2 _5 Unit) -> _5) in (case x of !_ -> (case _3 of !_ -> y))))))
            (left, right) = (Tuple2 True Unit)
            left = (case (left, right) of (Tuple2 left:Bool right:()) -> left)
            right = (case (left, right) of (Tuple2 left:Bool right:()) -> right)
        "#]],
    );
}

#[test]
fn the_strict_extension_adds_bangs() {
    check_core(
        "{-# LANGUAGE Strict #-}
module Main where
f :: Bool -> Bool -> Bool
f a ~b = let c = a in b",
        expect![[r#"
            f = (\a:Bool _2 -> (case a, _2 of !a:Bool, b:Bool -> (let c:Bool = a in (case c of !_ -> b))))
        "#]],
    );
    let fixture = Fixture::new(
        "{-# LANGUAGE StrictData #-}\nmodule M where\ndata T = T Int ~Int\nf :: T\nf = f",
    );
    let program = fixture.program();
    let interlock_haskell::ir::TypeHead::Data(id) = program.signature(fixture.function("f")).head
    else {
        panic!()
    };
    let fields = &program.data_type(id).unwrap().constructors[0].fields;
    assert_eq!([fields[0].strict, fields[1].strict], [true, false]);
}

#[test]
fn records() {
    check_core(
        "{-# LANGUAGE RecordWildCards, OverloadedRecordDot #-}
module Main where
import Unseen
data P = P { x :: Int, y :: Bool }
wild P {..} = P {y = not y, ..}
pun P {y} = P {y}
dot :: P -> P
dot p = p {x = p.x + 1}
order P {y = True, x = 1} = ()
unseen Q {..} = (z, not)",
        expect![[r#"
            wild = (\_0 -> (case _0 of (P x:Int y:Bool) -> (P x (not y))))
            pun = (\_0 -> (case _0 of (P _ y:Bool) -> (P BAD y)))
            dot = (\p:P -> p{x = (+ (.x p) 1:Int)})
            order = (\_0 -> (case _0 of ((\_4 -> (case _4 of (P _2 _3) -> (Tuple2 _3 _2))) -> (Tuple2 True ((\_1 -> (== _1 1:Int)) -> True))) -> Unit))
            unseen = (\_0 -> (case _0 of (?Q ) -> (Tuple2 <`z`, which a record wildcard may bind> not)))
        "#]],
    );
}

#[test]
fn pattern_synonyms_have_a_matcher_and_a_builder() {
    check_core(
        "{-# LANGUAGE PatternSynonyms #-}
module Main where
pattern Flagged :: Int -> (Bool, Int)
pattern Flagged n = (True, n)
next (Flagged n) = Flagged n",
        expect![[r#"
            pattern Flagged = (\_1 -> (case _1 of (Tuple2 True n:Int) -> (Just n); _ -> Nothing))
            Flagged = (\n:Int -> (Tuple2 True n))
            next = (\_0 -> (case _0 of (pattern Flagged -> (Just n:Int)) -> (Flagged n)))
        "#]],
    );
}

#[test]
fn what_has_no_meaning_keeps_its_parts() {
    check_core(
        "{-# LANGUAGE RecursiveDo, QualifiedDo #-}
module Main where
knot f = mdo { a <- f b; P {b} <- f a; f a }
data P = P { b :: P }
qualified a = M.do { a; a }
",
        expect![[r#"
            knot = (\f:(a -> b) -> <a recursive `do`: (\a:a b:a -> <a recursive `do`: (f b), (f a), (f a)>), P>)
            qualified = (\a:a -> <a qualified `do`: a, a>)
        "#]],
    );
}

#[test]
fn places_follow_the_text() {
    let mut fixture = Fixture::new("module Main where\nf True = ()\nf x = id (f $ not x)\n");
    fixture.replace("f True", "\n\n-- moved\nf True");
    let (program, def) = (fixture.program(), fixture.function("f"));
    let text = |site| &fixture.file.text(program.db)[program.locate(site).range];
    let calls = program.body(def).exprs.iter().filter(|(_, it)| matches!(it, Expr::Apply { .. }));
    let calls: Vec<_> = calls.map(|(id, _)| text(Site::Expr(def, id))).collect();
    assert_eq!(calls, ["not x", "f $ not x", "id (f $ not x)"]);
    assert_eq!(text(Site::Definition(def)), "f");
    let offset = fixture.file.text(program.db).find("ot x").unwrap();
    assert_eq!(text(program.site_at(fixture.file, (offset as u32).into()).unwrap()), "not");
}
