use expect_test::expect;

use crate::fixture::{Fixture, check_core};

#[test]
fn variables_stand_for_their_contents() {
    check_core(
        "module Main where
import Control.Concurrent.STM
import System.IO.Unsafe
data Pool = Pool { limit :: Int, spare :: TMVar Int, jobs :: TQueue Bool, label :: String }
count = unsafePerformIO (newTVarIO 0)
{- INVARIANT count <= (9 :: Integer) -}
{- INVARIANT Pool :: length jobs <= limit
     && spare /= Nothing -}
{- INVARIANT Pool n _ _ _ :: n > 0 -}",
        expect![[r#"
            count = (unsafePerformIO (newTVarIO 0:Integer))
            invariant count:Integer | (<= count 9:Integer)
            invariant (Pool 0=limit:Int 1=spare:(Maybe Int) 2=jobs:[Bool]) | (&& (<= (length jobs) limit) (/= spare Nothing))
            invariant (Pool 0=n:Int) | (> n 0:Int)
        "#]],
    );
}

#[test]
fn a_bad_invariant_in_a_block_changes_no_type() {
    check_core(
        "module Main where
import Control.Concurrent.STM
main = do
  a <- newTVarIO 1
  {- INVARIANT a -}
  {- INVARIANT missing > 0 -}
  {- INVARIANT a > 0 -}
  pure ()",
        expect![[r#"
            main = (>>= (newTVarIO 1:Integer) (\a:(TVar Integer) -> (>> (ill-formed invariant) (>> (ill-formed invariant) (>> (invariant a:Integer | (> a 0:Integer)) (pure Unit))))))
            at `a`: this takes for `Bool` what the code makes `Integer`
            at `missing`: `missing` is not in scope
        "#]],
    );
}

#[test]
fn contracts_of_each_form() {
    check_core(
        "module Main where
import Control.Concurrent.STM
import Shared
first, second :: TVar Int
{- CONTRACT pick :: x:Ok -> [Positive] -> (Just {y | y == x}, Any) -}
pick :: a -> [Int] -> (Maybe a, ())
{- CONTRACT move :: TVar[t,t'] -> | first > t <> second' == t' | Ok -}
move :: TVar Int -> STM ()
{- CONTRACT swap :: || {(a, b) | a < b} <> {second' | second' == a} || Any -}
swap :: STM ()
{- LEMMA \\xs -> length (reverse xs) == length xs -}
-- /Shared.hs
module Shared () where
floorValue = 0 :: Int
{- CONTRACT Positive = {n | n > floorValue} -}",
        expect![[r#"
            contract pick :: (x:a@Ok -> ([{n:Int | (> n floorValue)}] -> (Tuple2 (Just {y:a | (== y x)}) Any)))
            contract move :: (TVar[t:Int, t':Int] -> || [first] {first:Int | (> first t)} <> [second] {second':Int | (== second' t')} || Ok)
            contract swap :: || [first, second] {(Tuple2 a:Int b:Int) | (< a b)} <> [second] {second':Int | (== second' a)} || Any
            lemma xs:[t0] | (== (length (reverse xs)) (length xs))
        "#]],
    );
}

#[test]
fn faults_name_their_cause() {
    check_core(
        "module Main where
import Control.Concurrent.STM
data Box = Box Int
name :: Int -> String
poke :: TVar Int -> IO ()
step :: TVar Int -> STM ()
{- CONTRACT absent :: Ok -}
{- CONTRACT name :: Ok -> Ok -> Ok -}
{- CONTRACT name :: Ok -> {r | r > 0} -}
{- CONTRACT name :: {n | n} -> Ok -}
{- CONTRACT name :: Ok -> [Vague] -}
{- CONTRACT poke :: Ok -> | True <> True | Any -}
{- CONTRACT step :: TVar[t,t'] -> | t' > 0 <> True | Any -}
{- CONTRACT step :: Ok -> || {(a, b) | True} <> Any || Any -}
{- CONTRACT Loop = [Loop] -}
{- INVARIANT Box a b :: a > b -}
{- INVARIANT ( -}",
        expect![[r#"
            at `absent`: `absent` is not in scope
            at `name`: the contract describes a function where the type has `[Char]`
            at `0`: expected `[Char]`, but this is a number
            at `n`: expected `Bool`, but this is `Int`
            at `Vague`: `Vague` is not in scope
            at `poke`: the contract describes an STM action where the type has `IO ()`
            at `t'`: `t'` is not in scope
            at `{(a, b) | True}`: a state must name top-level TVars, or list all 0 of the module's in order
            too-large
            at `Box`: `Box` has 1 field, not 2
            syntax
        "#]],
    );
}

#[test]
fn an_assumption_types_a_function_with_no_source() {
    check_core(
        "module Main where
import Prelude (Int, Bool, (>))
import Unseen (root)
{- ASSUME root :: {n | n >= 0} -> {r | r <= n} -}
positive :: Int -> Bool
positive n = root n > 0",
        expect![[r#"
            positive = (\n:Int -> (> (?root n) 0:Int))
            assume ?root :: ({n:t0 | (>= n 0:t0)} -> {r:t0 | (<= r n)})
        "#]],
    );
}

#[test]
fn a_listing_declares_its_variables_by_using_them() {
    let listing = "
INVARIANT :: || c <> c || Any where c = {level | level >= 0}
raise v = readTVar v >>= \\n -> if n > 9 then BAD else writeTVar v (n + 1)
fill :: || {(level, lid) | lid} <> {level’ | level’ > level} || Any
fill = raise level >> when (unseen 1) UNR";
    check_core(
        listing,
        expect![[r#"
        raise = (\v:(TVar a) -> (>>= (readTVar v) (\n:a -> (case (> n 9:a) of True -> BAD; False -> (writeTVar v (+ n 1:a))))))
        fill = (>> (raise level) (when (?unseen 1:_) UNR))
        invariant level:Integer | (case level of level:Integer -> (>= level 0:Integer))
        contract fill :: || [level, lid] {(Tuple2 level:Integer lid:Bool) | lid} <> [level] {level':Integer | (> level' level)} || Any
    "#]],
    );
}

#[test]
fn annotations_are_noticed_without_parsing() {
    let notices = |text: &str| {
        let fixture = Fixture::new(text);
        fixture.program().may_have_annotations(fixture.file)
    };
    assert!(notices("f :: Int -> Int\nf :: Positive -> Positive"));
    assert!(notices("f :: {x | x > 0} -> Ok"));
    assert!(!notices("f :: Int -- a | b\ng :: [Int]"));
}

#[test]
fn a_contract_may_name_what_the_models_lack_and_type_what_unseen_code_decides() {
    check_core(
        "module Main where
import Unseen (size)
measure x = size x
{- CONTRACT measure :: Ok -> {r | r >= length (scanl1 max \"\")} -}",
        expect![[r#"
            measure = (\x:a -> (?size x))
            contract measure :: (Ok -> {r:Int | (>= r (length (?scanl1 max "":[Char])))})
        "#]],
    );
}
