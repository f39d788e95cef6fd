-- What only adjacent transactions break is a likely race, unless something stands between them.
module Race where

import Control.Concurrent.STM

data Tally = Tally {items :: TVar [Int], total :: TVar Int}

newTally :: IO Tally
newTally = Tally <$> newTVarIO [] <*> newTVarIO 0

record :: Tally -> Int -> IO ()
record tally n = do
  atomically (modifyTVar' (items tally) (n :)) -- race: total == sum items
  atomically (modifyTVar' (total tally) (+ n)) -- race: total == sum items

data Scales = Scales {left :: TVar Int, right :: TVar Int}

newScales :: IO Scales
newScales = Scales <$> newTVarIO 0 <*> newTVarIO 0

weigh :: Scales -> Int -> IO ()
weigh scales n = do
  atomically (modifyTVar' (left scales) (+ n))
  putStrLn "half way"
  atomically (modifyTVar' (right scales) (+ n))

newtype Stock = Stock {units :: TVar Int}

newStock :: IO Stock
newStock = Stock <$> newTVarIO 0

restock, sell :: Stock -> IO ()
restock stock = atomically (modifyTVar' (units stock) (+ 1))
sell stock = do
  have <- readTVarIO (units stock)
  atomically (check (have > 0) >> modifyTVar' (units stock) (subtract 1)) -- race: units >= 0
