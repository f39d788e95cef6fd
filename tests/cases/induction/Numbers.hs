-- Recursion on integers, and functions that can crash.
module Numbers where

import Data.List (sort)

triangle :: Int -> Int
triangle n = if n <= 0 then 0 else n + triangle (n - 1)

{- LEMMA \n -> triangle n >= n -} -- expect: verified
{- LEMMA \n -> n < 0 || 2 * triangle n == n * (n + 1) -} -- expect: verified
{- LEMMA \low high -> length [low .. high :: Int] == max 0 (high - low + 1) -} -- expect: verified
{- LEMMA \n xs -> take n xs ++ drop n xs == (xs :: [Int]) -} -- expect: verified
{- LEMMA \xs -> sum (sort xs) == (sum xs :: Int) -} -- expect: verified
{- LEMMA \xss -> length (concat xss :: [Int]) == sum (map length xss) -} -- expect: verified

final :: [Int] -> Int
final [x] = x
final (_ : rest) = final rest

{- CONTRACT appended :: Ok -> x:Ok -> {r | r == x} -} -- expect: verified
appended :: [Int] -> Int -> Int
appended xs x = final (xs ++ [x])

{- CONTRACT lookUp :: xs:Ok -> {i | 0 <= i && i < length xs} -> Ok -} -- expect: verified
lookUp :: [Int] -> Int -> Int
lookUp xs i = xs !! i

{- CONTRACT largest :: {xs | not (null xs)} -> {r | all (<= r) xs} -} -- expect: verified
largest :: [Int] -> Int
largest xs = maximum xs
