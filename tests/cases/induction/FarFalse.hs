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
