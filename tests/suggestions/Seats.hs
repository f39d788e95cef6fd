-- Top-level variables. A named constant reads better than its value.
module Seats where

import Control.Concurrent.STM
import System.IO.Unsafe (unsafePerformIO)

hallSize :: Int
hallSize = 40

free :: TVar Int
free = unsafePerformIO (newTVarIO hallSize)
{-# NOINLINE free #-}

sold :: TVar Int
sold = unsafePerformIO (newTVarIO 0)
{-# NOINLINE sold #-}
{- INVARIANT free + sold == hallSize -} -- suggested
{- INVARIANT free >= 0 -} -- suggested
{- INVARIANT sold >= 0 -} -- suggested needs `free + sold == hallSize`

sell :: IO ()
sell = atomically $ do
  readTVar free >>= check . (> 0)
  modifyTVar' free (subtract 1)
  modifyTVar' sold (+ 1)

refund :: IO ()
refund = atomically $ do
  readTVar free >>= check . (< hallSize)
  modifyTVar' free (+ 1)
  modifyTVar' sold (subtract 1)
