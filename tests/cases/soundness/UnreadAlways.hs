-- An `always` that is not understood is neither refuted nor passed over.
module UnreadAlways where

import Control.Concurrent.STM
import System.IO.Unsafe

newtype Dial = Dial {turns :: TVar Int}

data Panel = Panel {knob :: TVar Int, caption :: String}

{-# NOINLINE panel #-}
panel :: Panel
panel = unsafePerformIO ((`Panel` "") <$> newTVarIO 0)

throughRecord :: STM ()
throughRecord = always ((>= 0) <$> readTVar (knob panel)) -- expect: unproven, unknown

newDial :: STM Dial
newDial = do
  turns <- newTVar 0
  always ((>= 0) <$> readTVar turns) -- expect: unproven, unknown
  pure (Dial turns)

succeeding :: TVar Int -> STM ()
succeeding var = alwaysSucceeds (readTVar var) -- expect: unproven, unknown
