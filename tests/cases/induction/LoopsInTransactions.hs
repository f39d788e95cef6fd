-- Loops that break an invariant in one turn and mend it later, and loops whose result matters.
module LoopsInTransactions where

import Control.Concurrent.STM
import Control.Monad

data Basket = Basket {prices :: TVar [Int], total :: TVar Int, count :: TVar Int}

{- INVARIANT Basket :: sum prices == total -}
{- INVARIANT Basket :: length prices == count -}

addAll :: Basket -> [Int] -> IO ()
addAll basket new = atomically $ do -- expect: verified
  forM_ new $ \price -> do
    modifyTVar' (total basket) (+ price)
    modifyTVar' (count basket) (+ 1)
  modifyTVar' (prices basket) (new ++)

addAllFirst :: Basket -> [Int] -> IO ()
addAllFirst basket new = atomically $ do -- expect: verified
  modifyTVar' (total basket) (+ sum new)
  modifyTVar' (count basket) (+ length new)
  mapM_ (\price -> modifyTVar' (prices basket) (price :)) new

recount :: Basket -> IO ()
recount basket = atomically $ do -- expect: verified
  writeTVar (total basket) 0
  readTVar (prices basket) >>= go
  where
    go [] = pure ()
    go (price : rest) = go rest >> modifyTVar' (total basket) (+ price)

addCheap :: Basket -> [Int] -> IO ()
addCheap basket new = atomically $ do -- expect: verified
  forM_ new $ \price -> check (price < 10) >> modifyTVar' (total basket) (+ price)
  modifyTVar' (count basket) (+ length new)
  modifyTVar' (prices basket) (new ++)

skipsDear :: Basket -> [Int] -> IO ()
skipsDear basket new = atomically $ do -- expect: invariant-broken
  forM_ new $ \price -> when (price < 10) (modifyTVar' (total basket) (+ price))
  modifyTVar' (count basket) (+ length new)
  modifyTVar' (prices basket) (new ++)

skipsTheFortieth :: Basket -> [Int] -> IO ()
skipsTheFortieth basket new = atomically $ do -- expect: unproven
  go (0 :: Int) new
  modifyTVar' (count basket) (+ length new)
  modifyTVar' (prices basket) (new ++)
  where
    go _ [] = pure ()
    go seen (price : rest) = do
      when (seen /= 40) (modifyTVar' (total basket) (+ price))
      go (seen + 1) rest

data Pair = Pair {left :: TVar Int, right :: TVar Int}

{- INVARIANT Pair :: left == right -}

raise :: Pair -> Int -> IO ()
raise pair steps = when (steps >= 0) . atomically $ do -- expect: verified
  replicateM_ steps (modifyTVar' (left pair) succ)
  modifyTVar' (right pair) (+ steps)

newtype Stock = Stock {spare :: TVar Int}

{- INVARIANT Stock :: spare >= 0 -}

handOn, handOnTwice :: Stock -> [TMVar ()] -> IO ()
handOn stock waiting = atomically (offer 1 waiting >>= writeTVar (spare stock)) -- expect: verified
handOnTwice stock waiting = atomically (offer 1 waiting >>= writeTVar (spare stock) . pred) -- expect: invariant-broken

offer :: Int -> [TMVar ()] -> STM Int
offer kept [] = pure kept
offer kept (slot : rest) = tryPutTMVar slot () >>= \taken -> if taken then pure 0 else offer kept rest

stockEach :: TVar [Stock] -> [Int] -> STM ()
stockEach shelf amounts = forM_ amounts $ \amount -> do
  stock <- Stock <$> newTVar amount -- expect: invariant-initial
  modifyTVar' shelf (stock :)

drainAll, drainSome :: [Stock] -> IO ()
drainAll stocks = atomically (mapM_ (`writeTVar` 0) (map spare stocks)) -- expect: verified
drainSome stocks = mapM_ (\var -> atomically (modifyTVar' var pred)) [spare s | s <- stocks] -- expect: invariant-broken

restock :: [Stock] -> IO ()
restock stocks = mapM_ atomically (map (\stock -> modifyTVar' (spare stock) succ) stocks) -- expect: verified
