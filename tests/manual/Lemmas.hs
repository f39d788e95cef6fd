-- The lemmas of docs/induction.md, with functions that they hold of.
module Lemmas where

{- LEMMA \xs ys -> weight (xs ++ ys) == weight xs + weight ys -}
{- LEMMA \xs -> not (nonNegative xs) || sum xs >= 0 -}

weight :: [Int] -> Int
weight [] = 0
weight (x : xs) = x + weight xs

nonNegative :: [Int] -> Bool
nonNegative [] = True
nonNegative (x : xs) = x >= 0 && nonNegative xs
