-- Exclusion that is no plain lock: a baton, a flag, a semaphore and a package's own lock.
-- expect anywhere: nothing
module Lighthouse (twoFlashes, refuel, polish, repaint, dimmed, relight, refill) where

import Control.Concurrent
import Control.Concurrent.QSem
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Data.IORef
import Harbour.Locks (Lock, withLock)

twoFlashes :: IO ()
twoFlashes = do
  flashes <- newIORef (0 :: Int)
  baton <- newMVar ()
  let flash = do
        takeMVar baton
        void $ forkIO $ modifyIORef flashes (+ 1) >> putMVar baton ()
  flash
  flash

add :: TVar Int -> IO ()
add level = readTVarIO level >>= \old -> atomically (writeTVar level (old + 1))

refuel :: TVar Bool -> TVar Int -> IO ()
refuel busy oil = do
  atomically $ readTVar busy >>= check . not >> writeTVar busy True
  add oil
  atomically $ writeTVar busy False

polish :: QSem -> TVar Int -> IO ()
polish ladder shine = bracket_ (waitQSem ladder) (signalQSem ladder) (add shine)

repaint :: Lock -> TVar Int -> IO ()
repaint lock coats = withLock lock (add coats)

dimmed :: TVar Int -> IO a -> IO a
dimmed lamp work = bracket (readTVarIO lamp) (atomically . writeTVar lamp) $ \_ ->
  atomically (writeTVar lamp 0) >> work

relight :: TVar (Maybe String) -> IO ()
relight wick = readTVarIO wick >>= mapM_ pure >> readTVarIO wick >>= maybe (pure ()) light
  where light kind = atomically (writeTVar wick (Just kind))

refill :: MVar Int -> IO ()
refill can = do
  putMVar can 0
  litres <- takeMVar can
  putMVar can (litres + 1)
