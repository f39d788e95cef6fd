{-# LANGUAGE RecursiveDo #-}
-- A block that is not understood takes a guarded field out by a pattern.
module RecursiveDo where

import Control.Concurrent
import Control.Concurrent.STM

data Tank = Tank {fuel :: TVar Int, trips :: TVar Int}

{- INVARIANT Tank :: fuel >= 0 -}

newTank :: IO Tank
newTank = Tank <$> newTVarIO 1 <*> newTVarIO 0 -- expect: verified

main :: IO ()
main = mdo -- expect: unproven
  Tank gauge _ <- newTank
  thread <- forkIO (atomically (writeTVar gauge (-1)) >> killThread thread)
  pure ()

-- The crash comes before any guarded variable is touched.
share :: Tank -> Int -> IO ()
share tank drivers = atomically $ do
  modifyTVar' (trips tank) (`div` drivers) -- expect: crash
  writeTVar (fuel tank) 1
