-- Writes that follow an earlier read and lose nothing.
module Telegraph (message, retune, garble, staff, share) where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad
import Data.IORef
import Exchange (connect, tally)

data Line = Line {tape :: TVar [Int], key :: MVar (), coder :: MVar Coder}
data Coder = Coder {alphabet :: String, table :: [Int], sent :: Int}

cut :: Line -> Int -> IO [Int]
cut line n = withMVar (key line) $ \_ -> do
  (front, rest) <- splitAt n <$> readTVarIO (tape line)
  atomically (writeTVar (tape line) rest)
  pure front

-- The second cut reads afresh under the lock, though the first gave its length.
message :: Line -> IO [Int]
message line = cut line 1 >>= cut line . sum

-- A reset that keeps a setting.
retune :: Line -> IO ()
retune line = do
  letters <- alphabet <$> readMVar (coder line)
  void $ swapMVar (coder line) (Coder letters (map fromEnum letters) 0)

garble :: Line -> IO ()
garble line = do
  Coder letters codes n <- readMVar (coder line)
  void $ swapMVar (coder line) (Coder letters codes (n + 1)) -- expect: lost-update

-- Each clerk has a connection of their own, and then all have the same one.
staff, share :: IO ()
staff = forever $ do
  wire <- connect
  forkIO (modifyIORef (tally wire) succ)
share = do
  wire <- connect
  forever $ forkIO (modifyIORef (tally wire) succ) -- expect: lost-update
