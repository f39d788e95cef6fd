-- The async package: a thread, and a cell for its result.
module Interlock.Async where

import Interlock.Base
import Interlock.Data
import Interlock.Exception
import Interlock.Foldable
import Interlock.IO

newtype Async a = Async (MVar a) deriving (Eq)

async :: IO a -> IO (Async a)
async action = do
  result <- newEmptyMVar
  spawn (action >>= putMVar result)
  pure (Async result)

withAsync :: IO a -> (Async a -> IO b) -> IO b
withAsync action inner = async action >>= inner

wait :: Async a -> IO a
wait (Async result) = readMVar result

waitCatch :: Async a -> IO (Either SomeException a)
waitCatch = try . wait

cancel, uninterruptibleCancel, link :: Async a -> IO ()
cancel thread = ignoring thread (pure ())
uninterruptibleCancel = cancel
link = cancel

concurrently_, race_ :: IO a -> IO b -> IO ()
concurrently_ a b = void (concurrently a b)
race_ a b = spawn a >> spawn b

race :: IO a -> IO b -> IO (Either a b)
race a b = do
  left <- async a
  right <- async b
  leftWins <- arbitrary
  if leftWins then fmap Left (wait left) else fmap Right (wait right)

mapConcurrently :: Traversable t => (a -> IO b) -> t a -> IO (t b)
mapConcurrently f t = traverse (async . f) t >>= traverse wait

mapConcurrently_ :: Foldable t => (a -> IO b) -> t a -> IO ()
mapConcurrently_ f = traverse_ (spawn . f)

forConcurrently :: Traversable t => t a -> (a -> IO b) -> IO (t b)
forConcurrently = flip mapConcurrently

forConcurrently_ :: Foldable t => t a -> (a -> IO b) -> IO ()
forConcurrently_ = flip mapConcurrently_

replicateConcurrently :: Int -> IO a -> IO [a]
replicateConcurrently n action = mapConcurrently (const action) (range 1 n)

replicateConcurrently_ :: Int -> IO a -> IO ()
replicateConcurrently_ n action = mapConcurrently_ (const action) (range 1 n)
