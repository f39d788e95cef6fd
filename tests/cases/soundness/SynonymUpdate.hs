{-# LANGUAGE PatternSynonyms #-}
-- An update through a pattern synonym builds a record.
module SynonymUpdate where

data Span = Span Int Int

{- INVARIANT Span low high :: low <= high -}

pattern Between :: Int -> Int -> Span
pattern Between {from, to} <- Span from to
  where
    Between low high = Span low (max low high) -- expect: verified

{- CONTRACT moved :: Ok -> {r | from r == 9 && to r >= 9} -} -- expect: verified
moved :: Span -> Span
moved old = old {from = 9}

{- CONTRACT kept :: x:Ok -> {r | to r == to x} -} -- expect: contract-broken
kept :: Span -> Span
kept old = old {from = 9}
