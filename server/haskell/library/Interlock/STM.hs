{-# LANGUAGE EmptyDataDeriving #-}
-- The stm package. Only `TVar` is primitive.
module Interlock.STM where

import Interlock.Base
import Interlock.Data
import Interlock.Exception
import Interlock.List
import Interlock.Monad

data STM a
data TVar a deriving (Eq)

foreign import prim "" atomically :: STM a -> IO a
foreign import prim "" retry :: STM a
foreign import prim "" orElse :: STM a -> STM a -> STM a
foreign import prim "" newTVar :: a -> STM (TVar a)
foreign import prim "" readTVar :: TVar a -> STM a
foreign import prim "" writeTVar :: TVar a -> a -> STM ()
foreign import prim "" always :: STM Bool -> STM ()
foreign import prim "" unsafeIOToSTM :: IO a -> STM a
foreign import prim "" raise :: SomeException -> STM a
-- Runs the handler's action, if it gives one, from the state before the first action.
foreign import prim "" rescue :: STM a -> (SomeException -> Maybe (STM a)) -> STM a
-- A transaction that writes no variable made before it, and so is no obligation.
foreign import prim "" quietly :: STM a -> IO a
-- A second variable that belongs to the first, and that no invariant can mention.
foreign import prim "" companion :: TVar a -> TVar b
-- Rules out states that the real data structure cannot be in.
foreign import prim "" given :: Bool -> STM ()

instance Functor STM where
  fmap f m = bindAction m (\x -> returnAction (f x))

instance Applicative STM where
  pure = returnAction
  f <*> m = bindAction f (\g -> bindAction m (\x -> returnAction (g x)))
  a *> b = bindAction a (\_ -> b)

instance Semigroup a => Semigroup (STM a) where (<>) = liftA2 (<>)
instance Monoid a => Monoid (STM a) where mempty = pure mempty
instance Monad STM where (>>=) = bindAction
instance MonadFail STM where fail text = ignoring text (partial "a pattern in a transaction does not match")

instance Alternative STM where
  empty = retry
  (<|>) = orElse

check :: Bool -> STM ()
check holds = if holds then pure () else retry

throwSTM :: Exception e => e -> STM a
throwSTM e = raise (toException e)

catchSTM :: Exception e => STM a -> (e -> STM a) -> STM a
catchSTM action handler = rescue action (fmap handler . fromException)

newTVarIO :: a -> IO (TVar a)
newTVarIO = quietly . newTVar

readTVarIO :: TVar a -> IO a
readTVarIO = quietly . readTVar

registerDelay :: Int -> IO (TVar Bool)
registerDelay micros = ignoring micros arbitrary

modifyTVar, modifyTVar' :: TVar a -> (a -> a) -> STM ()
modifyTVar var change = readTVar var >>= \old -> writeTVar var (change old)
modifyTVar' var change = readTVar var >>= \old -> writeTVar var $! change old

stateTVar :: TVar s -> (s -> (a, s)) -> STM a
stateTVar var step = readTVar var >>= \old ->
  let outcome = step old in fst outcome <$ writeTVar var (snd outcome)

swapTVar :: TVar a -> a -> STM a
swapTVar var new = readTVar var <* writeTVar var new

newtype TMVar a = TMVar (TVar (Maybe a)) deriving (Eq)

newTMVar :: a -> STM (TMVar a)
newTMVar x = fmap TMVar (newTVar (Just x))

newEmptyTMVar :: STM (TMVar a)
newEmptyTMVar = fmap TMVar (newTVar Nothing)

newTMVarIO :: a -> IO (TMVar a)
newTMVarIO = quietly . newTMVar

newEmptyTMVarIO :: IO (TMVar a)
newEmptyTMVarIO = quietly newEmptyTMVar

tryReadTMVar, tryTakeTMVar :: TMVar a -> STM (Maybe a)
tryReadTMVar (TMVar var) = readTVar var
tryTakeTMVar (TMVar var) = swapTVar var Nothing

readTMVar, takeTMVar :: TMVar a -> STM a
readTMVar box = tryReadTMVar box >>= maybe retry pure
takeTMVar box = tryTakeTMVar box >>= maybe retry pure

writeTMVar, putTMVar :: TMVar a -> a -> STM ()
writeTMVar (TMVar var) x = writeTVar var (Just x)
putTMVar box x = isEmptyTMVar box >>= check >> writeTMVar box x

tryPutTMVar :: TMVar a -> a -> STM Bool
tryPutTMVar box x = isEmptyTMVar box >>= \vacant -> vacant <$ when vacant (writeTMVar box x)

swapTMVar :: TMVar a -> a -> STM a
swapTMVar box new = readTMVar box <* writeTMVar box new

isEmptyTMVar :: TMVar a -> STM Bool
isEmptyTMVar box = fmap isNothing (tryReadTMVar box)

-- The items, oldest first.
newtype TQueue a = TQueue (TVar [a]) deriving (Eq)

newTQueue :: STM (TQueue a)
newTQueue = fmap TQueue (newTVar [])

newTQueueIO :: IO (TQueue a)
newTQueueIO = quietly newTQueue

writeTQueue, unGetTQueue :: TQueue a -> a -> STM ()
writeTQueue (TQueue items) x = modifyTVar items (++ [x])
unGetTQueue (TQueue items) x = modifyTVar items (x :)

tryPeekTQueue, tryReadTQueue :: TQueue a -> STM (Maybe a)
tryPeekTQueue (TQueue items) = fmap listToMaybe (readTVar items)
tryReadTQueue (TQueue items) = readTVar items >>= \held -> case held of
  [] -> pure Nothing
  x : rest -> Just x <$ writeTVar items rest

peekTQueue, readTQueue :: TQueue a -> STM a
peekTQueue queue = tryPeekTQueue queue >>= maybe retry pure
readTQueue queue = tryReadTQueue queue >>= maybe retry pure

flushTQueue :: TQueue a -> STM [a]
flushTQueue (TQueue items) = swapTVar items []

isEmptyTQueue :: TQueue a -> STM Bool
isEmptyTQueue (TQueue items) = fmap nullList (readTVar items)

newtype TBQueue a = TBQueue (TVar [a]) deriving (Eq)
data Capacity = Capacity Natural

newTBQueue :: Natural -> STM (TBQueue a)
newTBQueue size = do
  items <- newTVar []
  TBQueue items <$ writeTVar (companion items) (Capacity size)

newTBQueueIO :: Natural -> IO (TBQueue a)
newTBQueueIO = quietly . newTBQueue

unbounded :: TBQueue a -> TQueue a
unbounded (TBQueue items) = TQueue items

lengthTBQueue :: TBQueue a -> STM Natural
lengthTBQueue (TBQueue items) = fmap genericLength (readTVar items)

isFullTBQueue, isEmptyTBQueue :: TBQueue a -> STM Bool
isEmptyTBQueue = isEmptyTQueue . unbounded
isFullTBQueue queue@(TBQueue items) = do
  Capacity size <- readTVar (companion items)
  held <- lengthTBQueue queue
  given (held <= size)
  pure (held == size)

writeTBQueue, unGetTBQueue :: TBQueue a -> a -> STM ()
writeTBQueue queue x = isFullTBQueue queue >>= check . not >> writeTQueue (unbounded queue) x
unGetTBQueue queue x = isFullTBQueue queue >>= check . not >> unGetTQueue (unbounded queue) x

tryPeekTBQueue, tryReadTBQueue :: TBQueue a -> STM (Maybe a)
tryPeekTBQueue = tryPeekTQueue . unbounded
tryReadTBQueue queue = isFullTBQueue queue >> tryReadTQueue (unbounded queue)

peekTBQueue, readTBQueue :: TBQueue a -> STM a
peekTBQueue = peekTQueue . unbounded
readTBQueue queue = tryReadTBQueue queue >>= maybe retry pure

flushTBQueue :: TBQueue a -> STM [a]
flushTBQueue = flushTQueue . unbounded

-- One reader's items, and a log of everything written, which duplicates share. The reader's
-- position in the log is a companion of its items.
data TChan a = TChan (TVar [a]) (TVar (Log a)) deriving (Eq)
data Log a = Log [a]
data Position = Position Natural

-- Moves what was written since this reader last looked into its own queue.
caughtUp :: TChan a -> STM (TQueue a)
caughtUp (TChan items shared) = do
  Log written <- readTVar shared
  Position seen <- swapTVar (companion items) (Position (genericLength written))
  given (seen <= genericLength written)
  TQueue items <$ modifyTVar items (++ drop (fromIntegral seen) written)

readerOf :: TVar (Log a) -> [a] -> STM (TChan a)
readerOf shared unread = do
  Log written <- readTVar shared
  items <- newTVar unread
  TChan items shared <$ writeTVar (companion items) (Position (genericLength written))

newTChan, newBroadcastTChan :: STM (TChan a)
newTChan = newTVar (Log []) >>= \shared -> readerOf shared []
newBroadcastTChan = newTChan

newTChanIO, newBroadcastTChanIO :: IO (TChan a)
newTChanIO = quietly newTChan
newBroadcastTChanIO = newTChanIO

dupTChan, cloneTChan :: TChan a -> STM (TChan a)
dupTChan (TChan _ shared) = readerOf shared []
cloneTChan channel@(TChan items shared) = caughtUp channel >> readTVar items >>= readerOf shared

writeTChan, unGetTChan :: TChan a -> a -> STM ()
writeTChan (TChan _ shared) x = modifyTVar shared (\(Log written) -> Log (written ++ [x]))
unGetTChan (TChan items _) x = modifyTVar items (x :)

readTChan, peekTChan :: TChan a -> STM a
readTChan = caughtUp >=> readTQueue
peekTChan = caughtUp >=> peekTQueue

tryReadTChan, tryPeekTChan :: TChan a -> STM (Maybe a)
tryReadTChan = caughtUp >=> tryReadTQueue
tryPeekTChan = caughtUp >=> tryPeekTQueue

isEmptyTChan :: TChan a -> STM Bool
isEmptyTChan = caughtUp >=> isEmptyTQueue

newtype TSem = TSem (TVar Integer) deriving (Eq)

newTSem :: Integer -> STM TSem
newTSem units = fmap TSem (newTVar $! units)

waitTSem, signalTSem :: TSem -> STM ()
waitTSem (TSem units) = readTVar units >>= \n -> check (n > 0) >> writeTVar units (n - 1)
signalTSem = signalTSemN 1

signalTSemN :: Natural -> TSem -> STM ()
signalTSemN n (TSem units) = modifyTVar' units (+ toInteger n)

alwaysSucceeds :: STM a -> STM ()
alwaysSucceeds action = always (action >> pure True)
