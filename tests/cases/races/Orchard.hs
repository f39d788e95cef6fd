-- Races in a custom monad, behind a class, in a map, in a record and on an IORef.
{-# LANGUAGE GeneralizedNewtypeDeriving #-}
module Orchard (Farm (..), season, tally, rename, sell, newest, pickers, order) where

import Control.Monad
import Control.Monad.Reader
import qualified Data.Map as Map
import UnliftIO

data Farm = Farm {crates :: TVar Int, rows :: TVar (Map.Map String Int), sign :: TVar Sign}
data Sign = Sign {title :: String, edits :: Int}

newtype Work a = Work {unWork :: ReaderT Farm IO a}
  deriving (Functor, Applicative, Monad, MonadIO, MonadReader Farm)

class HasCrates env where
  cratesOf :: env -> TVar Int

instance HasCrates Farm where
  cratesOf = crates

pack :: Work ()
pack = do
  var <- asks cratesOf
  n <- readTVarIO var
  var' <- asks crates
  atomically $ writeTVar var' $! n + 1 -- expect: lost-update

season :: Farm -> IO ()
season farm = replicateConcurrently_ 4 (runReaderT (unWork pack) farm)

tally :: Farm -> String -> IO ()
tally farm row = do
  seen <- Map.findWithDefault 0 row <$> readTVarIO (rows farm)
  atomically $ modifyTVar' (rows farm) (Map.insert row (seen + 1)) -- expect: lost-update

rename :: Farm -> String -> IO ()
rename farm name = do
  old <- readTVarIO (sign farm)
  atomically $ modifyTVar' (sign farm) $ \now -> now {title = name, edits = edits old + 1} -- expect: lost-update

sell :: Farm -> Int -> IO ()
sell farm wanted = do
  stock <- readTVarIO (crates farm)
  when (stock < wanted) $ throwIO (userError "sold out")
  atomically $ modifyTVar' (crates farm) (\n -> n - wanted) -- expect: check-then-act

newest :: TVar [String] -> Int -> IO (Maybe String)
newest basket i = do
  size <- length <$> readTVarIO basket
  if i < size then Just . (!! i) <$> readTVarIO basket else pure Nothing -- expect: check-then-act

pickers :: IO Int
pickers = do
  apples <- newIORef 0
  pears <- newIORef (0 :: Int)
  forConcurrently_ [1 .. 4] $ \n -> do
    modifyIORef' apples (+ n) -- expect: lost-update
    atomicModifyIORef' pears (\old -> (old + n, ()))
  readIORef apples

order :: TQueue (TMVar Int) -> IO Int
order queue = do
  reply <- newEmptyTMVarIO
  atomically $ writeTQueue queue reply >> takeTMVar reply -- expect: never-commits
