-- A contract that cannot be checked is not trusted either.
module WithoutBody where

{- CONTRACT length :: Ok -> {r | r > 100} -} -- expect: unproven, unknown

{- CONTRACT count :: Ok -> {r | r > 100} -} -- expect: contract-broken
count :: [Int] -> Int
count items = length items

class Sized a where
  size :: a -> Int

{- CONTRACT size :: Ok -> {r | r > 0} -} -- expect: unproven, unknown

data Point = Point {across :: Int}

{- CONTRACT across :: Ok -> {r | r > 0} -} -- expect: unproven, unknown
