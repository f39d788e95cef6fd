-- Faults behind local functions, loops and helpers.
{-# LANGUAGE LambdaCase #-}
module Vineyard (press, enrol, cellar, stack, pour, swapCasks, restock, book) where

import Control.Concurrent
import Control.Concurrent.Async
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import qualified Data.Map as Map
import qualified Data.Set as Set

press :: Int -> IO Int
press hands = do
  juice <- newTVarIO 0
  let tread = do
        litres <- readTVarIO juice
        atomically (writeTVar juice (litres + 1)) -- expect: lost-update
      hire 0 = pure []
      hire n = (:) <$> async tread <*> hire (n - 1)
  hire hands >>= mapM_ wait
  readTVarIO juice

enrol :: TVar (Set.Set String) -> String -> IO Bool
enrol names name = do
  taken <- atomically (Set.member name <$> readTVar names)
  unless taken $ atomically $ modifyTVar' names (Set.insert name) -- expect: check-then-act
  pure (not taken)

cellar :: MVar Int -> IO ()
cellar casks = do
  n <- readMVar casks
  _ <- takeMVar casks
  putMVar casks (n + 1) -- expect: lost-update

stack :: TVar [Int] -> IO ()
stack barrels = readTVarIO barrels >>= \case
  [] -> pure ()
  _ -> atomically (modifyTVar' barrels tail) -- expect: check-then-act

pour :: TVar Int -> IO ()
pour glasses = do
  atomically $ readTVar glasses >>= check . (> 0)
  atomically $ do
    n <- readTVar glasses
    writeTVar glasses (n - 1) -- expect: check-then-act

swapCasks :: TMVar Int -> IO ()
swapCasks cask = bracket (atomically (takeTMVar cask)) (atomically . putTMVar cask) $ \_ ->
  void $ atomically (readTMVar cask) -- expect: lock-reentry

restock :: TVar (Map.Map String Int) -> String -> IO ()
restock racks wine = do
  bottles <- Map.lookup wine <$> readTVarIO racks
  case bottles of
    Just n | n > 0 -> atomically $ modifyTVar' racks (Map.adjust (subtract 1) wine) -- expect: check-then-act
    _ -> pure ()

book :: TVar Int -> Int -> IO ()
book seats guests = do
  free <- readTVarIO seats
  when (guests > 0 && free >= guests) $
    atomically $ modifyTVar' seats (subtract guests) -- expect: check-then-act
