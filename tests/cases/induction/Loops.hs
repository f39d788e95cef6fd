-- What holds of a whole list holds of the element at any turn of a loop over it.
module Loops where

import Control.Concurrent.STM
import Control.Monad (forM_, when)

data Account = Account {balance :: TVar Int}

{- INVARIANT Account :: balance >= 0 -}

depositAll :: Account -> [Int] -> IO ()
depositAll a amounts = when (all (> 0) amounts) $
  forM_ amounts $ \n -> atomically (modifyTVar' (balance a) (+ n)) -- expect: verified

depositAny :: Account -> [Int] -> IO ()
depositAny a amounts = when (any (> 0) amounts) $
  forM_ amounts $ \n -> atomically (modifyTVar' (balance a) (+ n)) -- expect: invariant-broken

depositPositive :: Account -> [Int] -> IO ()
depositPositive a amounts =
  forM_ (filter (> 0) amounts) $ \n -> atomically (modifyTVar' (balance a) (+ n)) -- expect: verified

countUp :: Account -> Int -> IO ()
countUp a top =
  forM_ [1 .. top] $ \n -> atomically (writeTVar (balance a) (n - 1)) -- expect: verified

countDown :: Account -> Int -> IO ()
countDown a top =
  forM_ [1 .. top] $ \n -> atomically (writeTVar (balance a) (top - n)) -- expect: verified

countTooFar :: Account -> Int -> IO ()
countTooFar a top =
  forM_ [1 .. top] $ \n -> atomically (writeTVar (balance a) (top - n - 1)) -- expect: invariant-broken

depositAtOnce :: Account -> [Int] -> IO ()
depositAtOnce a amounts = atomically $ do -- expect: verified
  check (all (> 0) amounts)
  forM_ amounts $ \n -> modifyTVar' (balance a) (+ n)
