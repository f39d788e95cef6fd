-- The likely race of docs/suggest.md is in this file.
module Tally where

import Control.Concurrent.STM

data Tally = Tally {items :: TVar [Int], total :: TVar Int}

newTally :: IO Tally
newTally = Tally <$> newTVarIO [] <*> newTVarIO 0

record :: Tally -> Int -> IO ()
record tally n = do
  atomically (modifyTVar' (items tally) (n :))
  atomically (modifyTVar' (total tally) (+ n))
