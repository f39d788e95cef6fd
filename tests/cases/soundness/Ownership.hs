-- What a new variable holds when its invariant comes into force, and who is bound from then on.
module Ownership where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad

newtype Tank = Tank {fuel :: TVar Int}

{- INVARIANT Tank :: fuel >= 0 -}

setUp :: IO ()
setUp = do
  left <- newTVarIO (0 :: Int)
  right <- newTVarIO 0
  atomically (writeTVar left 5)
  atomically (writeTVar right 5)
  {- INVARIANT left == right -} -- expect: verified
  void . forkIO . forever $ atomically (modifyTVar' left succ >> modifyTVar' right succ) -- expect: verified

spoiledFirst :: IO Tank
spoiledFirst = do
  var <- newTVarIO 0
  atomically (writeTVar var (-1))
  pure (Tank var) -- expect: invariant-initial

forkedFirst :: IO Tank
forkedFirst = do
  var <- newTVarIO 0
  _ <- forkIO (atomically (writeTVar var (-1))) -- expect: invariant-broken
  pure (Tank var) -- expect: verified

fleet :: Int -> STM [Tank]
fleet count = replicateM count (Tank <$> newTVar 0) -- expect: verified

oneForAll :: Int -> IO [Tank]
oneForAll count = newTVarIO 0 >>= \var -> replicateM count (pure () >>= \_ -> pure (Tank var)) -- expect: unproven

rising, falling :: Tank -> IO ()
rising tank = go 0 where go n = atomically (writeTVar (fuel tank) n) >> go (n + 1) -- expect: verified
falling tank = go 2 where go n = atomically (writeTVar (fuel tank) n) >> go (n - 1) -- expect: invariant-broken

data Pair = Pair {one, other :: TVar Int, hook :: TVar (STM ())}

{- INVARIANT Pair :: one == other -}

-- A stored action may keep the invariant and still change what was read before it.
restore :: Pair -> IO ()
restore pair = atomically $ do -- expect: unproven
  old <- readTVar (one pair)
  join (readTVar (hook pair))
  writeTVar (one pair) old

data Band = Band {floorOf :: Int, marks :: TVar [Int]}

{- INVARIANT Band :: all (> floorOf) marks -}

mark :: Band -> Int -> IO ()
mark band n = atomically $ when (n > floorOf band) (modifyTVar' (marks band) (n :)) -- expect: verified

endless :: Band -> IO ()
endless band = atomically (writeTVar (marks band) (repeat (floorOf band + 1))) -- expect: unproven
