-- Lemmas about nested calls, found from a transaction's goal.
module Transactions where

import Control.Concurrent.STM

data Ledger = Ledger {entries :: TVar [Int], total :: TVar Int}

{- INVARIANT Ledger :: sum entries == total && all (> 0) entries -}

post :: Ledger -> Int -> IO ()
post l n = atomically $ do -- expect: verified
  check (n > 0)
  modifyTVar' (entries l) (++ [n])
  modifyTVar' (total l) (+ n)

turn :: Ledger -> IO ()
turn l = atomically (modifyTVar' (entries l) reverse) -- expect: verified

dropLarge :: Ledger -> Int -> IO ()
dropLarge l limit = atomically $ do -- expect: verified
  old <- readTVar (entries l)
  writeTVar (entries l) (filter (<= limit) old)
  modifyTVar' (total l) (subtract (sum (filter (> limit) old)))

settle :: Ledger -> Int -> IO ()
settle l n = atomically $ do -- expect: verified
  old <- readTVar (entries l)
  writeTVar (entries l) (drop n old)
  modifyTVar' (total l) (subtract (sum (take n old)))

raise :: Ledger -> Int -> IO ()
raise l n = atomically $ do -- expect: verified
  check (n >= 0)
  old <- readTVar (entries l)
  writeTVar (entries l) (map (+ n) old)
  modifyTVar' (total l) (+ n * length old)

undo :: Ledger -> IO ()
undo l = atomically $ do -- expect: verified
  old <- readTVar (entries l)
  case reverse old of
    [] -> retry
    latest : rest -> writeTVar (entries l) (reverse rest) >> modifyTVar' (total l) (subtract latest)

merge :: Ledger -> Ledger -> IO ()
merge from to = atomically $ do -- expect: verified
  moved <- swapTVar (entries from) []
  amount <- swapTVar (total from) 0
  modifyTVar' (entries to) (++ moved)
  modifyTVar' (total to) (+ amount)

recount :: Ledger -> IO ()
recount l = atomically $ do -- expect: verified
  current <- readTVar (entries l)
  writeTVar (total l) (foldl (+) 0 current)

pad :: Ledger -> Int -> IO ()
pad l n = atomically $ do -- expect: verified
  check (n >= 0)
  modifyTVar' (entries l) (replicate n 1 ++)
  modifyTVar' (total l) (+ n)
