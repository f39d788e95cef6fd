-- Nothing is said of what is never made, never written, or within reach of unseen code.
module Vacuous where

import Control.Concurrent.STM
import Vendor.Metrics (register)

newtype Unmade = Unmade (TVar Int) -- note: makes the variables

bump :: Unmade -> IO ()
bump (Unmade count) = atomically (modifyTVar' count (+ 1))

newtype Unwritten = Unwritten (TVar Int) -- note: writes the variables

unwritten :: IO Unwritten
unwritten = Unwritten <$> newTVarIO 3

data Meter = Meter {shown :: TVar Int, hidden :: TVar Int} -- note: `shown` is left out
{- INVARIANT Meter :: hidden >= 0 -} -- suggested

newMeter :: IO Meter
newMeter = Meter <$> newTVarIO 0 <*> newTVarIO 0

publish, tick :: Meter -> IO ()
publish meter = register (shown meter)
tick meter = atomically (modifyTVar' (shown meter) (+ 1) >> modifyTVar' (hidden meter) (+ 1))

-- Guarding it would bring the crash to light, so the result would not check.
newtype Ratio = Ratio (TVar Int) -- note: would not be verified

newRatio :: IO Ratio
newRatio = Ratio <$> newTVarIO 0

divide :: Ratio -> Int -> IO ()
divide (Ratio value) by = atomically (check (100 `div` by > 1) >> modifyTVar' value (+ 1))
