-- Two races that need no annotation to find, each beside its mended form.
module Tickets (sell, sellAtomically, takeMoney, takeMoneyAtomically) where

import Control.Concurrent.STM
import Control.Monad (when)

-- Two buyers can both see the last seat.
sell :: TVar Int -> IO Bool
sell seats = do
  free <- readTVarIO seats
  when (free > 0) $ atomically $ modifyTVar' seats (subtract 1)
  pure (free > 0)

sellAtomically :: TVar Int -> IO Bool
sellAtomically seats = atomically $ do
  free <- readTVar seats
  when (free > 0) $ writeTVar seats (free - 1)
  pure (free > 0)

-- Of two payments at once, one can vanish.
takeMoney :: TVar Int -> Int -> IO ()
takeMoney till price = do
  cash <- readTVarIO till
  atomically $ writeTVar till (cash + price)

takeMoneyAtomically :: TVar Int -> Int -> IO ()
takeMoneyAtomically till price = atomically $ modifyTVar' till (+ price)
