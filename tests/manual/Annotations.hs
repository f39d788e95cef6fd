-- The examples of docs/annotations.md, with code that they hold of.
module Annotations where

import Control.Concurrent.STM
import System.IO.Unsafe (unsafePerformIO)
import qualified Vendor

data Pool = Pool {limit :: Int, busy :: TVar Int}

{- INVARIANT Pool :: busy <= limit -}

newPool :: IO Pool
newPool = Pool 8 <$> newTVarIO 0

data Meter = Meter (TVar Int) (TVar Int)

{- INVARIANT Meter low high :: low <= high -}

newMeter :: IO Meter
newMeter = Meter <$> newTVarIO 0 <*> newTVarIO 1

hits :: TVar Int
hits = unsafePerformIO (newTVarIO 0)

{- INVARIANT hits >= 0 -}

split :: IO ()
split = do
  a <- newTVarIO (10 :: Int)
  b <- newTVarIO 0
  {- INVARIANT a + b == 10 -}
  atomically (modifyTVar' a (subtract 1) >> modifyTVar' b (+ 1))

{- CONTRACT share :: Ok -> {n | n > 0} -> {r | r >= 0} -}
{- CONTRACT Positive = {n | n > 0} -}
share :: Int -> Int -> Int
share amount n = max 0 (amount `div` n)

{- CONTRACT spend :: {n | n >= 0} -> TVar[b,b'] -> | b >= n <> b' == b - n | Any -}
spend :: Int -> TVar Int -> STM ()
spend n balance = modifyTVar' balance (subtract n)

{- ASSUME Vendor.score :: Ok -> {r | r >= 0} -}
{- LEMMA \xs ys -> weight (xs ++ ys) == weight xs + weight ys -}
weight :: [Int] -> Int
weight [] = 0
weight (x : xs) = x + weight xs
