-- Separate reads and writes that only one thread makes, however the code is wrapped.
-- expect anywhere: nothing
module Beehive (inspect, weighFrames, afterTheSwarm, eitherKeeper, countDown) where

import Control.Concurrent
import Control.Concurrent.Async
import Control.Concurrent.STM
import Control.Monad
import Data.Function (fix)
import System.IO

bump :: TVar Int -> Int -> IO ()
bump total n = readTVarIO total >>= \old -> atomically (writeTVar total (old + n))

patiently :: Int -> (Int -> IO Bool) -> IO ()
patiently limit attempt = go 0 1
  where
    go tries pause = do
      done <- attempt tries
      unless (done || tries >= limit) $ do
        putStrLn ("attempt " ++ show tries ++ " of " ++ show limit ++ " failed")
        threadDelay (pause * 1000)
        go (tries + 1) (min 64 (pause * 2))

inspect :: IO Int
inspect = do
  stings <- newTVarIO 0
  patiently 5 $ \n -> bump stings n >> pure False
  withFile "hive.log" ReadMode $ \_ -> bump stings 1
  readTVarIO stings

weighFrames :: [Int] -> IO Int
weighFrames frames = do
  honey <- newTVarIO 0
  sequence_ (map (bump honey) frames)
  readTVarIO honey

afterTheSwarm :: [Int] -> IO Int
afterTheSwarm loads = do
  pollen <- newTVarIO 0
  forConcurrently_ loads $ \load -> atomically (modifyTVar' pollen (+ load))
  bump pollen 1
  readTVarIO pollen

eitherKeeper :: Bool -> IO ()
eitherKeeper early = do
  visits <- newTVarIO 0
  void $ if early then forkIO (bump visits 1) else forkIO (bump visits 2)

countDown :: IO ()
countDown = do
  left <- newTVarIO 10
  fix $ \again -> do
    n <- readTVarIO left
    when (n > 0) $ bump left (-1) >> again
