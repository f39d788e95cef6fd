-- The test of `nubBy` need not be an equivalence.
module Intransitive where

import Data.List

near :: Int -> Int -> Bool
near a b = abs (a - b) <= 1

{- LEMMA \n -> nubBy near [n, n + 1, n + 2] == [n, n + 2] -} -- expect: verified
{- LEMMA \n -> nubBy near [n, n + 1, n + 2] == [n] -} -- expect: violated, contract-broken
{- LEMMA nubBy (<) [2, 3, 1 :: Int] == [2, 1] -} -- expect: verified
