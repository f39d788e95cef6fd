-- What a proof may not take for granted.
module Trust where

import qualified Data.Map as Map
import Numeric.Natural

class Priced a where
  price :: a -> Int

instance Priced Bool where
  price _ = error "free" -- expect: crash

{- CONTRACT quote :: Ok -> Ok -} -- expect: verified
quote :: Priced a => a -> Int
quote = price

{- CONTRACT quoteFlag :: Ok -> Ok -} -- expect: violated
quoteFlag :: Bool -> Int
quoteFlag flag = quote flag

data Secret = Secret

instance Show Secret where
  show _ = error "secret"

{- CONTRACT reveal :: Ok -> Ok -} -- expect: unproven
reveal :: Secret -> String
reveal secret = show [secret]

newtype Wrapped = Wrapped Secret deriving (Show)

{- CONTRACT unwrap :: Ok -> Ok -} -- expect: unproven
unwrap :: Wrapped -> String
unwrap = show

{- CONTRACT without :: Ok -> Ok -> Ok -} -- expect: unproven
without :: Int -> Map.Map Int Int -> Map.Map Int Int
without = Map.deleteAt

{- CONTRACT circular :: x:Ok -> {r | r == circular x + 1} -} -- expect: contract-broken
circular :: Int -> Int
circular x = x

{- CONTRACT knot :: Ok -> {r | snd r == 5} -} -- expect: contract-broken
knot :: Int -> (Int, Int)
knot n = (1, fst (knot n))

{- CONTRACT before :: Ok -> Ok -}
before :: Natural -> Natural
before n = n - 1 -- expect: crash

{- CONTRACT regrouped :: x:Ok -> xs:Ok -> {r | r == x + sum xs} -} -- expect: unproven
regrouped :: Double -> [Double] -> Double
regrouped x xs = sum (x : xs)

{- CONTRACT reflexive :: Ok -> {r | r} -} -- expect: unproven
reflexive :: Eq a => a -> Bool
reflexive x = x == x

{- CONTRACT ones :: Ok -> {r | head r == 1} -} -- expect: verified
ones :: Int -> [Int]
ones _ = repeat 1

-- True, but such keys are not understood, and that is no counterexample.
{- LEMMA \key table -> Map.size (Map.insert (key :: Double) () table) >= 1 -} -- expect: unproven

{- CONTRACT steps :: {n | n >= 0} -> {r | r < 900} -} -- expect: unproven
steps :: Int -> Int
steps n = if n == 0 then 0 else 1 + steps (n - 1)
