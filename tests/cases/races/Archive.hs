-- The callers of a method hold the lock, and which instance they call is not known.
-- expect anywhere: nothing
module Archive (Shelf (..), Boxes (..), Reels (..), file) where

import Control.Concurrent
import Control.Concurrent.STM

class Shelf s where
  shelve :: s -> String -> IO ()

newtype Boxes = Boxes (TVar [String])
newtype Reels = Reels (TVar Int)

instance Shelf Boxes where
  shelve (Boxes papers) paper = readTVarIO papers >>= atomically . writeTVar papers . (paper :)

instance Shelf Reels where
  shelve (Reels frames) _ = atomically (modifyTVar' frames (+ 1))

file :: Shelf s => MVar () -> s -> String -> IO ()
file door shelf paper = withMVar door $ \_ -> shelve shelf paper
