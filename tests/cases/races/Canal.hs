-- Correct idioms that look like races or deadlocks from close by.
-- expect anywhere: nothing
{-# LANGUAGE LambdaCase #-}
module Canal where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Data.List (sortOn)
import qualified Data.Map as Map

compareAndSwap :: TVar Int -> (Int -> Int) -> IO ()
compareAndSwap level change = do
  seen <- readTVarIO level
  done <- atomically $ do
    now <- readTVar level
    if now == seen then True <$ writeTVar level (change seen) else pure False
  unless done $ compareAndSwap level change

lowerIfAble :: TVar Int -> IO ()
lowerIfAble level = do
  seen <- readTVarIO level
  when (seen > 0) $ atomically $ modifyTVar' level (\now -> if now > 0 then now - 1 else now)

replaceIfSame :: MVar Int -> IO ()
replaceIfSame level = do
  seen <- readMVar level
  modifyMVar_ level $ \now -> pure (if now == seen then seen + 1 else now)

settle :: TVar Int -> (Int -> IO ()) -> IO ()
settle tolls bank = do
  due <- readTVarIO tolls
  bank due
  atomically $ modifyTVar' tolls (subtract due)

cached :: MVar (Map.Map Int String) -> Int -> IO String
cached charts key = readMVar charts >>= \known -> case Map.lookup key known of
  Just chart -> pure chart
  Nothing -> modifyMVar charts $ \now -> case Map.lookup key now of
    Just chart -> pure (now, chart)
    Nothing -> pure (Map.insert key "new" now, "new")

data Basin = Basin {mile :: Int, water :: MVar Int}

level :: Basin -> Basin -> IO ()
level a b = withMVar (water low) $ \_ -> withMVar (water high) $ \_ -> pure ()
  where (low, high) = if mile a < mile b then (a, b) else (b, a)

sorted :: Basin -> Basin -> IO ()
sorted a b = case sortOn mile [a, b] of
  [low, high] -> withMVar (water low) $ \_ -> withMVar (water high) $ \_ -> pure ()
  _ -> pure ()

byCompare :: Basin -> Basin -> IO ()
byCompare a b = case compare (mile a) (mile b) of
  LT -> both a b
  GT -> both b a
  EQ -> pure ()
  where both x y = withMVar (water x) $ \_ -> withMVar (water y) $ \_ -> pure ()

bothWays :: Basin -> Basin -> IO ()
bothWays a b = do
  _ <- forkIO (level a b >> sorted a b >> byCompare a b)
  level b a >> sorted b a >> byCompare b a

guarded :: Basin -> Basin -> IO ()
guarded a b
  | water a == water b = pure ()
  | otherwise = withMVar (water a) $ \_ -> withMVar (water b) $ \_ -> pure ()

toItself :: Basin -> IO ()
toItself a = guarded a a

sameMile :: Basin -> IO ()
sameMile a = byCompare a a

stepAside :: MVar () -> IO () -> IO ()
stepAside gate rest = withMVar gate $ \_ -> bracket_ (putMVar gate ()) (takeMVar gate) rest

unlessHeld :: Bool -> MVar () -> IO ()
unlessHeld held gate = if held then pure () else withMVar gate pure

inside :: MVar () -> IO ()
inside gate = withMVar gate $ \_ -> unlessHeld True gate

replace :: TMVar Int -> IO ()
replace slot = atomically $ tryTakeTMVar slot >> putTMVar slot 1

orGiveUp :: TMVar Int -> IO Bool
orGiveUp slot = atomically $ (True <$ (putTMVar slot 1 >> putTMVar slot 2)) `orElse` pure False

answered :: TQueue (TMVar Int) -> IO Int
answered requests = do
  reply <- newEmptyTMVarIO
  atomically (writeTQueue requests reply)
  atomically (takeTMVar reply)

alarm :: IO ()
alarm = do
  rung <- newTVarIO False
  let await = atomically (readTVar rung >>= check)
  _ <- forkIO (threadDelay 10 >> atomically (writeTVar rung True))
  await

drained :: IO Int
drained = do
  queue <- newTQueueIO
  atomically $ unGetTQueue queue 1 >> readTQueue queue

filled :: [Int] -> IO Int
filled boats = do
  queue <- newTQueueIO
  atomically $ mapM_ (writeTQueue queue) boats
  atomically $ readTQueue queue

sometimes :: Bool -> IO ()
sometimes open = atomically $ do
  gate <- newTVar False
  unless open (pure ()) >> when open (writeTVar gate True)
  readTVar gate >>= check

forLife :: IO ()
forLife = newEmptyTMVarIO >>= \never -> void (forkIO (atomically (putTMVar never ()))) >> atomically (takeTMVar never)

pingPong :: MVar () -> MVar () -> IO ()
pingPong ping pong = do
  _ <- forkIO $ forever $ takeMVar ping >> putMVar pong ()
  replicateM_ 3 $ putMVar ping () >> takeMVar pong
