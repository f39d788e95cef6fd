{-# LANGUAGE PatternSynonyms #-}
-- An abstract type that gives its variable away.
module Meter (Meter, level, label, raw, allRaw, withRaw, forGauge, spare, current, pattern Level) where

import Control.Concurrent.STM

data Meter = Meter
  { level :: TVar Int, -- expect: unproven
    label :: TVar String,
    other :: TVar Int
  }

{- INVARIANT Meter :: level >= 0 -}

raw :: Meter -> TVar Int
raw = level -- expect: unproven

allRaw :: [Meter] -> [TVar Int]
allRaw = map level -- expect: unproven

withRaw :: IO (Meter, TVar Int)
withRaw = do -- expect: unproven
  t <- newTVarIO 0
  meter <- Meter t <$> newTVarIO "" <*> newTVarIO 0
  pure (meter, t)

forGauge :: Meter -> TVar Int
forGauge = level

spare :: Meter -> TVar Int
spare = other

current :: Meter -> STM Int
current = readTVar . level -- expect: verified

pattern Level :: TVar Int -> Meter
pattern Level t <- Meter t _ _ -- expect: unproven
