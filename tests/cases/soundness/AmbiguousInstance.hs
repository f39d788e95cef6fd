{-# LANGUAGE AllowAmbiguousTypes, ScopedTypeVariables, TypeApplications #-}
-- Only a type application picks the instance that makes the guarded variable.
module AmbiguousInstance where

import Control.Concurrent.STM

newtype Gauge = Gauge (TVar Int)

newGauge :: IO Gauge
newGauge = do
  level <- newTVarIO 0
  {- INVARIANT level >= 0 -} -- expect: verified
  pure (Gauge level)

class Meter m where
  fresh :: IO m
  lower :: m -> IO ()

instance Meter Gauge where
  fresh = newGauge
  lower (Gauge level) = atomically (modifyTVar' level pred)

drain :: forall m. Meter m => IO ()
drain = fresh @m >>= lower -- expect: unproven

main :: IO ()
main = drain @Gauge
