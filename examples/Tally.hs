-- A list and its cached total. Another thread can look between two transactions.
module Tally where

import Control.Concurrent.STM

data Tally = Tally {items :: TVar [Int], total :: TVar Int}

{- INVARIANT Tally :: sum items == total -}

newTally :: IO Tally
newTally = Tally <$> newTVarIO [] <*> newTVarIO 0

-- Wrong: each half breaks the invariant.
recordInSteps :: Tally -> Int -> IO ()
recordInSteps tally n = do
  atomically (modifyTVar' (items tally) (n :))
  atomically (modifyTVar' (total tally) (+ n))

-- Right, and proved so for every list and every number.
record :: Tally -> Int -> IO ()
record tally n = atomically $ do
  modifyTVar' (items tally) (n :)
  modifyTVar' (total tally) (+ n)
