-- The first example of docs/induction.md, with what it needs.
module Ledger where

import Control.Concurrent.STM

data Ledger = Ledger {entries :: TVar [Int], total :: TVar Int}

settle :: Ledger -> Int -> IO ()
{- INVARIANT Ledger :: sum entries == total && all (> 0) entries -}

settle l n = atomically $ do
  old <- readTVar (entries l)
  writeTVar (entries l) (drop n old)
  modifyTVar' (total l) (subtract (sum (take n old)))
