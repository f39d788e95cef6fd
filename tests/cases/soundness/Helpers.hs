-- Variables and code that come out of helpers which know of no invariant, or out of exceptions.
module Helpers where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception

newtype Tank = Tank {fuel :: TVar Int}

{- INVARIANT Tank :: fuel >= 0 -}

newGauge :: IO (TVar Int)
newGauge = newTVarIO 0

guardedLater :: IO ()
guardedLater = do
  gauge <- newGauge
  {- INVARIANT gauge >= 0 -} -- expect: verified
  atomically (writeTVar gauge (-1)) -- expect: invariant-broken

leakingGauge :: IO (TVar Int)
leakingGauge = do
  gauge <- newTVarIO 0
  _ <- forkIO (atomically (modifyTVar' gauge pred)) -- expect: invariant-broken
  pure gauge

leakingTank :: IO Tank
leakingTank = Tank <$> leakingGauge -- expect: verified

newSpoiler :: IO (TVar Int -> STM ())
newSpoiler = pure (\gauge -> writeTVar gauge (-1))

spoil :: Tank -> IO ()
spoil tank = do
  spoiler <- newSpoiler
  atomically (spoiler (fuel tank)) -- expect: invariant-broken

newtype Alarm = Alarm (TVar Int)

instance Show Alarm where show _ = "alarm"
instance Exception Alarm

sound, soundWithin :: Tank -> IO ()
sound tank = throwIO (Alarm (fuel tank)) -- expect: unproven
soundWithin tank = atomically (throwSTM (Alarm (fuel tank))) -- expect: unproven

silence :: IO () -> IO ()
silence action = action `catch` \(Alarm gauge) -> atomically (writeTVar gauge (-1))
