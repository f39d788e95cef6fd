-- A counterexample may not invent the parts of a top-level record, or the capacity of a top-level queue.
module GlobalRecords where

import Control.Concurrent.STM
import System.IO.Unsafe

data Lift = Lift {most :: Int, riders :: TVar Int}

{- INVARIANT Lift :: 0 <= riders && riders <= most -}

data Till = Till {coins :: TVar Int}

{- INVARIANT Till :: coins >= 0 -}

{-# NOINLINE lift #-}
lift :: Lift
lift = unsafePerformIO (Lift 8 <$> newTVarIO 0) -- expect: verified

{-# NOINLINE front #-}
{-# NOINLINE back #-}
front, back :: Till
front = unsafePerformIO (Till <$> newTVarIO 0) -- expect: verified
back = unsafePerformIO (Till <$> newTVarIO 0) -- expect: verified

board :: IO ()
board = atomically (writeTVar (riders lift) 3) -- expect: unproven, unknown

apart :: IO ()
apart = atomically $ do -- expect: unproven, unknown
  writeTVar (coins front) 1
  writeTVar (coins back) 0
  modifyTVar' (coins front) (subtract 1)

overdraw :: IO ()
overdraw = atomically (modifyTVar' (coins front) (subtract 1)) -- expect: invariant-broken

{-# NOINLINE alias #-}
alias :: TVar Int
alias = unsafePerformIO (pure (coins front)) -- expect: unproven

{-# NOINLINE waiting #-}
waiting :: TBQueue Int
waiting = unsafePerformIO (newTBQueueIO 1)

{- INVARIANT length waiting <= 1 && all (> 0) waiting -} -- expect: verified

joinQueue :: IO ()
joinQueue = atomically (writeTBQueue waiting 5) -- expect: unproven, unknown

jumpQueue :: IO ()
jumpQueue = atomically (unGetTBQueue waiting 0) -- expect: invariant-broken
