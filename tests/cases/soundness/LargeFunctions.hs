-- A large function glosses over its callees. What passes through them is still checked.
module LargeFunctions where

import Control.Concurrent.STM
import Control.Monad

newtype Tank = Tank {fuel :: TVar Int}

{- INVARIANT Tank :: fuel >= 0 -}

-- Takes thousands of steps to evaluate.
banner :: String -> String
banner line = concat [line, line, line, line]

start :: (String -> IO ()) -> IO ()
start say = mapM_ (say . banner) ["0123456789abcdefghij", "klmnopqrstuvwxyzABCD", "EFGHIJKLMNOPQRSTUVWX"]

twice :: IO () -> IO ()
twice action = action >> action

withAmount :: (Int -> IO ()) -> IO ()
withAmount use = use 5

closures :: Tank -> IO ()
closures tank = do
  start putStrLn
  twice (atomically (modifyTVar' (fuel tank) succ)) -- expect: verified
  withAmount (\amount -> atomically (modifyTVar' (fuel tank) (+ amount))) -- expect: verified

burning :: Tank -> IO ()
burning tank = do
  start putStrLn
  twice (atomically (modifyTVar' (fuel tank) pred)) -- expect: invariant-broken

withGauge :: Tank -> (TVar Int -> IO ()) -> IO ()
withGauge tank use = use (fuel tank)

borrowed :: Tank -> IO ()
borrowed tank = do
  start putStrLn
  withGauge tank (\gauge -> atomically (writeTVar gauge (-1))) -- expect: invariant-broken

gaugeOf :: Tank -> IO (TVar Int)
gaugeOf = pure . fuel

returned :: Tank -> IO ()
returned tank = do
  start putStrLn
  gauge <- gaugeOf tank
  atomically (writeTVar gauge (-1)) -- expect: invariant-broken

leak :: Tank -> IO (STM ())
leak tank = pure (modifyTVar' (fuel tank) pred)

returnedAction :: Tank -> IO ()
returnedAction tank = do
  start putStrLn
  leak tank >>= atomically -- expect: invariant-broken

spoil :: TVar Int -> IO ()
spoil var = atomically (writeTVar var (-1))

spoiledEarly :: IO Tank
spoiledEarly = do
  start putStrLn
  var <- newTVarIO 0
  spoil var
  pure (Tank var) -- expect: invariant-initial

isAmount :: Int -> Bool
isAmount amount = amount > 0

guarded :: Tank -> Int -> IO ()
guarded tank amount = do
  start putStrLn
  when (isAmount amount) (atomically (modifyTVar' (fuel tank) (+ amount))) -- expect: verified
