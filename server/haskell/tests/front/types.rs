use expect_test::expect;
use interlock_haskell::ir::{Expr, Methods, TypeHead};

use crate::fixture::{Fixture, check_core, check_signatures};

#[test]
fn groups_are_generalised_across_modules() {
    check_signatures(
        "module Main where
import Lists
evens [] = []
evens (x : xs) = x : odds xs
odds xs = evens (rest xs)
both = (evens [True], evens \"a\")
-- /Lists.hs
module Lists where { rest (_ : xs) = xs }",
        expect![[r#"
            evens :: [a] -> [a]
            odds :: [a] -> [a]
            both :: ([Bool], [Char])
        "#]],
    );
}

#[test]
fn a_restricted_constant_takes_its_type_from_its_uses() {
    check_signatures(
        "module Main where
import Data.Word
import Unseen
limit = 200
twice = raise limit
raise n = n + step
step = 100
free = 1
half = 0.5
passed = 1
byte :: Word8
byte = twice
use = unseen passed",
        expect![[r#"
            limit :: Word8
            twice :: Word8
            raise :: Word8 -> Word8
            step :: Word8
            free :: Integer
            half :: Double
            passed :: _
            byte :: Word8
            use :: _
        "#]],
    );
}

#[test]
fn a_literal_that_unseen_code_decides_is_not_defaulted() {
    check_core(
        "{-# LANGUAGE TypeFamilies #-}
module Main where
import Unseen
type family F a
family :: F a -> a -> Bool
family = undefined
direct, through, familial, local, plain :: Bool
direct = unseen 1
through = size > 1
familial = family 1 ()
local = let wrap n = unseen n in wrap 1 && wrap True
plain = 1 > 2",
        expect![[r#"
            family = undefined
            direct = (?unseen 1:_)
            through = (> ?size 1:_)
            familial = (family 1:_ Unit)
            local = (let wrap:(t0 -> t1) = (\n:t0 -> (?unseen n)) in (&& (wrap 1:_) (wrap True)))
            plain = (> 1:Integer 2:Integer)
        "#]],
    );
}

#[test]
fn a_mismatch_leaves_no_confident_type() {
    check_core(
        "module Main where
import Data.Word
clash :: Int -> Word8 -> Bool
clash a b = let n = 1 in a == n && b == n",
        expect![[r#"
            clash = (\a:Int b:Word8 -> (let n:_ = 1:_ in (&& (== a n) (== b n))))
        "#]],
    );
}

#[test]
fn higher_ranks_and_refinements_stay_local() {
    check_core(
        "{-# LANGUAGE GADTs #-}
module Main where
data E a where { N :: Int -> E Int; Some :: b -> E () }
eval :: E a -> Int
eval (N n) = n + 1
eval (Some x) = 2
rank :: (forall a. Num a => a -> a) -> (Int, Double)
rank f = (f 1, f 2 + 3)",
        expect![[r#"
            eval = (\_0 -> (case _0 of (N n:Int) -> (+ n 1:Int); (Some x:_) -> 2:Int))
            rank = (\f:(_ -> _) -> (Tuple2 (f 1:_) (+ (f 2:_) 3:Double)))
        "#]],
    );
}

#[test]
fn local_bindings_follow_mono_local_binds() {
    let program = "module Main where
f :: Int -> Bool
f n = let g x = const x n + 1 in g n > 0 && g 2 > 3";
    check_core(
        program,
        expect![[r#"
        f = (\n:Int -> (let g:(t0 -> t0) = (\x:t0 -> (+ (const x n) 1:t0)) in (&& (> (g n) 0:Int) (> (g 2:Integer) 3:Integer))))
    "#]],
    );
    check_core(
        &format!("{{-# LANGUAGE MonoLocalBinds #-}}\n{program}"),
        expect![[r#"
        f = (\n:Int -> (let g:(Int -> Int) = (\x:Int -> (+ (const x n) 1:Int)) in (&& (> (g n) 0:Int) (> (g 2:Int) 3:Int))))
    "#]],
    );
}

#[test]
fn functional_dependencies_go_through_instances_and_givens() {
    check_core(
        "module Main where
import Control.Monad.Reader
newtype App a = App (ReaderT Int IO a) deriving (Functor, Applicative, Monad, MonadReader Int)
class MonadReader Word m => Env m
derived :: App Bool
derived = fmap (> 1) ask
given :: Env m => m Bool
given = fmap (> 1) ask
open :: Monad m => m Bool
open = fmap (> 1) ask",
        expect![[r#"
            derived = (fmap (flip > 1:Int) ask)
            given = (fmap (flip > 1:Word) ask)
            open = (fmap (flip > 1:_) ask)
        "#]],
    );
}

#[test]
fn synonyms_may_be_partial_or_drop_parameters() {
    check_signatures(
        "module Main where
type Pair a = (a, a)
type Ignoring m a = Maybe a
type Loop = [Loop]
data Wrap f = Wrap (f Int)
a :: Pair Int -> Wrap (Ignoring IO) -> Loop
a = a",
        expect![[r#"
            a :: (Int, Int) -> Wrap Maybe -> …
        "#]],
    );
}

#[test]
fn applications_and_scoped_variables() {
    check_core(
        "module Main where
applied = fromIntegral @Int @Word 1
scoped :: forall a. Num a => a -> Bool
scoped _ = const True (1 :: a)
bound (x :: b) = const x (2 :: b)",
        expect![[r#"
            applied = (fromIntegral 1:Int)
            scoped = (\_0 -> (const True 1:a))
            bound = (\x:a -> (case x of x:a -> (const x 2:a)))
        "#]],
    );
}

#[test]
fn instances_are_listed_with_typed_methods() {
    let fixture = Fixture::new(
        "module Main where
newtype Wrapped a = Wrapped (Maybe a) deriving (Functor)
data Pair b a = Pair b a deriving (Functor)
data Own c a = Own c a
instance Functor (Own c) where fmap f (Own c a) = Own c (f a)",
    );
    let program = fixture.program();
    let instances = program.instances(program.library_type("Prelude", "Functor").unwrap());
    let described = instances[..3].iter().map(|instance| {
        let methods = match &instance.methods {
            Methods::Via(ty) => format!("via {}", program.show_type(ty)),
            Methods::Written(methods) => program.show_type(program.signature(methods[0].1)),
            other => format!("{other:?}"),
        };
        format!("{}: {methods}", program.show_type(&instance.head[0]))
    });
    let expected = ["Wrapped: via Maybe", "Pair b: Stock", "Own c: (a -> b) -> Own c a -> Own c b"];
    assert_eq!(described.collect::<Vec<_>>(), expected);
}

#[test]
fn the_library_is_fully_understood() {
    let fixture = Fixture::new("module Main where");
    let program = fixture.program();
    for &file in program.project.library(program.db) {
        assert_eq!(program.diagnostics(file), []);
        for &def in program.functions(file) {
            for (id, expr) in program.body(def).exprs.iter() {
                let is_vague = matches!(expr, Expr::External(_) | Expr::Unsupported { .. })
                    || program.inference(def).exprs[id].head == TypeHead::Unknown;
                assert!(!is_vague, "{} = {}", def.name(program.db), program.show_body(def));
            }
        }
    }
}

#[test]
fn a_given_equation_holds_in_the_body() {
    check_core(
        "module Main where
run :: forall m. m ~ Maybe => m Int -> m Int
run action = case action :: m Int of { Just n -> pure (n + 1); other -> other }",
        expect![[r#"
            run = (\action:(Maybe Int) -> (case action of (Just n:Int) -> (pure (+ n 1:Int)); other:(Maybe Int) -> other))
        "#]],
    );
}

#[test]
fn a_file_sees_the_instances_of_all_that_it_reaches() {
    let fixture = Fixture::new(
        "module Main where
import Middle ()
-- /Middle.hs
module Middle where
import Orphan ()
-- /Orphan.hs
module Orphan where
instance Num Bool
-- /Apart.hs
module Apart where
instance Num Char",
    );
    let program = fixture.program();
    let class = program.library_type("Prelude", "Num").unwrap();
    let has = |instances: &[interlock_haskell::ir::Instance]| {
        ["Bool", "Char", "Int"]
            .map(|ty| instances.iter().any(|it| program.show_type(&it.head[0]) == ty))
    };
    assert_eq!(has(program.instances_seen_from(fixture.file, class)), [true, false, true]);
    assert_eq!(has(program.instances(class)), [true, true, true]);
}
