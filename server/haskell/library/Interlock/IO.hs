{-# LANGUAGE EmptyDataDeriving #-}
-- Threads, the mutable cells outside STM, and the console.
module Interlock.IO where

import Interlock.Base
import Interlock.Data
import Interlock.Exception
import Interlock.Foldable
import Interlock.Monad

data ThreadId deriving (Eq, Ord)
data MVar a deriving (Eq)
data IORef a deriving (Eq)
data Chan a deriving (Eq)

foreign import prim "" unsafePerformIO :: IO a -> a
-- Runs an action once, in a thread of its own.
foreign import prim "" spawn :: IO a -> IO ()
-- Runs both, each in its own thread, and waits for their results.
foreign import prim "" concurrently :: IO a -> IO b -> IO (a, b)

-- To the verifier, each of these stores what it is given and may return anything.
foreign import prim "" newEmptyMVar :: IO (MVar a)
foreign import prim "" newMVar :: a -> IO (MVar a)
foreign import prim "" takeMVar :: MVar a -> IO a
foreign import prim "" readMVar :: MVar a -> IO a
foreign import prim "" putMVar :: MVar a -> a -> IO ()
foreign import prim "" tryTakeMVar :: MVar a -> IO (Maybe a)
foreign import prim "" tryReadMVar :: MVar a -> IO (Maybe a)
foreign import prim "" tryPutMVar :: MVar a -> a -> IO Bool
foreign import prim "" newIORef :: a -> IO (IORef a)
foreign import prim "" readIORef :: IORef a -> IO a
foreign import prim "" writeIORef :: IORef a -> a -> IO ()
foreign import prim "" newChan :: IO (Chan a)
foreign import prim "" readChan :: Chan a -> IO a
foreign import prim "" writeChan :: Chan a -> a -> IO ()

putStr, putStrLn :: String -> IO ()
putStr text = afterPrinting text (pure ())
putStrLn = putStr

-- Nearly every instance evaluates its value, which a proof may not assume.
print :: Show a => a -> IO ()
print x = model (putStrLn (show x)) (x `seq` putStrLn (show x))

getLine :: IO String
getLine = arbitrary

readLn :: IO a
readLn = arbitrary

exitFailure, exitSuccess :: IO a
exitFailure = abort
exitSuccess = abort

exitWith :: code -> IO a
exitWith code = ignoring code abort

die :: String -> IO a
die text = ignoring text abort

forkIO, forkOS :: IO () -> IO ThreadId
forkIO action = spawn action >> arbitrary
forkOS = forkIO

forkOn :: Int -> IO () -> IO ThreadId
forkOn core = ignoring core forkIO

forkIOWithUnmask :: ((forall a. IO a -> IO a) -> IO ()) -> IO ThreadId
forkIOWithUnmask action = forkIO (action id)

forkFinally :: IO a -> (Either SomeException a -> IO ()) -> IO ThreadId
forkFinally action andThen = forkIO (try action >>= andThen)

myThreadId :: IO ThreadId
myThreadId = arbitrary

killThread :: ThreadId -> IO ()
killThread thread = ignoring thread (pure ())

threadDelay :: Int -> IO ()
threadDelay micros = micros `seq` pure ()

yield :: IO ()
yield = pure ()

timeout :: Int -> IO a -> IO (Maybe a)
timeout micros action = ignoring micros (recover (fmap Just action) (pure Nothing))

isEmptyMVar :: MVar a -> IO Bool
isEmptyMVar cell = fmap isNothing (tryReadMVar cell)

swapMVar :: MVar a -> a -> IO a
swapMVar cell new = takeMVar cell <* putMVar cell new

withMVar, withMVarMasked :: MVar a -> (a -> IO b) -> IO b
withMVar cell = bracket (takeMVar cell) (putMVar cell)
withMVarMasked = withMVar

modifyMVar, modifyMVarMasked :: MVar a -> (a -> IO (a, b)) -> IO b
modifyMVar cell change = do
  old <- takeMVar cell
  (new, result) <- change old `onException` putMVar cell old
  result <$ putMVar cell new
modifyMVarMasked = modifyMVar

modifyMVar_, modifyMVarMasked_ :: MVar a -> (a -> IO a) -> IO ()
modifyMVar_ cell change = modifyMVar cell (fmap (\new -> (new, ())) . change)
modifyMVarMasked_ = modifyMVar_

modifyIORef, modifyIORef' :: IORef a -> (a -> a) -> IO ()
modifyIORef cell change = readIORef cell >>= \old -> writeIORef cell (change old)
modifyIORef' cell change = readIORef cell >>= \old -> writeIORef cell $! change old

atomicModifyIORef, atomicModifyIORef' :: IORef a -> (a -> (a, b)) -> IO b
atomicModifyIORef cell change = readIORef cell >>= \old -> case change old of
  (new, result) -> result <$ writeIORef cell new
atomicModifyIORef' = atomicModifyIORef

atomicWriteIORef :: IORef a -> a -> IO ()
atomicWriteIORef = writeIORef
