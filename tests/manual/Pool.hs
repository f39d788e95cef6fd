-- The suggestions of docs/suggest.md are for this file.
module Pool where

import Control.Concurrent.STM

data Pool = Pool {limit :: Int, idle :: TVar [String], busy :: TVar Int}

newPool :: Int -> IO Pool
newPool size = Pool (abs size) <$> newTVarIO [] <*> newTVarIO 0

borrow :: Pool -> IO String
borrow pool = atomically $ do
  spare <- readTVar (idle pool)
  out <- stateTVar (busy pool) (\n -> (n, n + 1))
  case spare of
    first : rest -> first <$ writeTVar (idle pool) rest
    [] -> "new" <$ check (out < limit pool)

giveBack :: Pool -> String -> IO ()
giveBack pool connection = atomically $ do
  readTVar (busy pool) >>= check . (> 0)
  modifyTVar' (busy pool) (subtract 1)
  modifyTVar' (idle pool) (connection :)
