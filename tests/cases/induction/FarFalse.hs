-- Each claim fails only on a large input, where no test looks. None may be proved.
module FarFalse where

tally :: [Int] -> Int
tally [] = 0
tally (_ : rest) = if tally rest == 40 then 0 else 1 + tally rest

{- LEMMA \xs -> tally xs == length xs -} -- expect: unproven

endless :: [Int] -> Int
endless xs = 1 + endless xs

{- CONTRACT besides :: xs:Ok -> {(_, n) | n < 40} -} -- expect: unproven
besides :: [Int] -> (Int, Int)
besides xs = (endless xs, length xs)

pairs :: [Int] -> Int
pairs (_ : _ : rest) = 1 + pairs rest
pairs _ = 0

positives :: [Int] -> [Int]
positives [] = []
positives (x : rest) = if x > 0 then x : positives rest else positives rest

-- Here it is a condition, and no list, that keeps `pairs` from unfolding.
{- LEMMA \c x xs ys -> ys /= x : (if c then x : xs else xs) || pairs ys < 20 -} -- expect: unproven
{- LEMMA \x y xs ys -> ys /= x : positives (y : xs) || pairs ys < 20 -} -- expect: unproven
