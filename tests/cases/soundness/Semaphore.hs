-- The users of an abstract type can run every action that it hands out, and pass them back in.
module Semaphore (Semaphore, Controls (..), acquire, controls, around) where

import Control.Concurrent.STM

newtype Semaphore = Semaphore (TVar Int)

{- INVARIANT Semaphore permits :: permits >= 0 -}

data Controls = Controls {force :: STM ()}

acquire :: Semaphore -> STM ()
acquire (Semaphore var) = readTVar var >>= check . (> 0) >> modifyTVar' var pred -- expect: verified

controls :: Semaphore -> Controls
controls (Semaphore var) = Controls (modifyTVar' var pred) -- expect: invariant-broken

around :: Semaphore -> STM () -> STM ()
around (Semaphore var) inner = readTVar var >>= check . (> 0) >> inner >> modifyTVar' var pred -- expect: unproven
