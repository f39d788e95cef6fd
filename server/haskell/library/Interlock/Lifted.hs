-- IO's operations in any monad that can run them, as unliftio and its kin offer them.
module Interlock.Lifted where

import Interlock.Async (Async)
import qualified Interlock.Async as Async
import Interlock.Base
import Interlock.Exception (Exception, SomeException)
import qualified Interlock.Exception as Exception
import Interlock.Foldable
import Interlock.IO (Chan, IORef, MVar, ThreadId)
import qualified Interlock.IO as IO
import Interlock.Monad
import Interlock.STM (STM, TBQueue, TChan, TMVar, TQueue, TVar)
import qualified Interlock.STM as STM

-- Runs an IO function that takes an action, or a function to one, on the monad's own.
around :: MonadUnliftIO m => (IO a -> IO b) -> m a -> m b
around outer action = withRunInIO (\run -> outer (run action))

aroundEach :: MonadUnliftIO m => ((x -> IO a) -> IO b) -> (x -> m a) -> m b
aroundEach outer action = withRunInIO (\run -> outer (run . action))

aroundBoth :: MonadUnliftIO m => (IO a -> IO b -> IO c) -> m a -> m b -> m c
aroundBoth outer a b = around pure a >>= \first -> around (outer first) b

atomically :: MonadIO m => STM a -> m a
atomically x = liftIO (STM.atomically x)

newTVarIO :: MonadIO m => a -> m (TVar a)
newTVarIO x = liftIO (STM.newTVarIO x)

readTVarIO :: MonadIO m => TVar a -> m a
readTVarIO x = liftIO (STM.readTVarIO x)

registerDelay :: MonadIO m => Int -> m (TVar Bool)
registerDelay x = liftIO (STM.registerDelay x)

newTMVarIO :: MonadIO m => a -> m (TMVar a)
newTMVarIO x = liftIO (STM.newTMVarIO x)

newEmptyTMVarIO :: MonadIO m => m (TMVar a)
newEmptyTMVarIO = liftIO STM.newEmptyTMVarIO

newTQueueIO :: MonadIO m => m (TQueue a)
newTQueueIO = liftIO STM.newTQueueIO

newTBQueueIO :: MonadIO m => Natural -> m (TBQueue a)
newTBQueueIO x = liftIO (STM.newTBQueueIO x)

newTChanIO :: MonadIO m => m (TChan a)
newTChanIO = liftIO STM.newTChanIO

newBroadcastTChanIO :: MonadIO m => m (TChan a)
newBroadcastTChanIO = liftIO STM.newBroadcastTChanIO

newEmptyMVar :: MonadIO m => m (MVar a)
newEmptyMVar = liftIO IO.newEmptyMVar

newMVar :: MonadIO m => a -> m (MVar a)
newMVar x = liftIO (IO.newMVar x)

takeMVar :: MonadIO m => MVar a -> m a
takeMVar x = liftIO (IO.takeMVar x)

readMVar :: MonadIO m => MVar a -> m a
readMVar x = liftIO (IO.readMVar x)

putMVar :: MonadIO m => MVar a -> a -> m ()
putMVar x y = liftIO (IO.putMVar x y)

swapMVar :: MonadIO m => MVar a -> a -> m a
swapMVar x y = liftIO (IO.swapMVar x y)

tryTakeMVar :: MonadIO m => MVar a -> m (Maybe a)
tryTakeMVar x = liftIO (IO.tryTakeMVar x)

tryReadMVar :: MonadIO m => MVar a -> m (Maybe a)
tryReadMVar x = liftIO (IO.tryReadMVar x)

tryPutMVar :: MonadIO m => MVar a -> a -> m Bool
tryPutMVar x y = liftIO (IO.tryPutMVar x y)

isEmptyMVar :: MonadIO m => MVar a -> m Bool
isEmptyMVar x = liftIO (IO.isEmptyMVar x)

newIORef :: MonadIO m => a -> m (IORef a)
newIORef x = liftIO (IO.newIORef x)

readIORef :: MonadIO m => IORef a -> m a
readIORef x = liftIO (IO.readIORef x)

writeIORef :: MonadIO m => IORef a -> a -> m ()
writeIORef x y = liftIO (IO.writeIORef x y)

atomicWriteIORef :: MonadIO m => IORef a -> a -> m ()
atomicWriteIORef x y = liftIO (IO.atomicWriteIORef x y)

modifyIORef :: MonadIO m => IORef a -> (a -> a) -> m ()
modifyIORef x y = liftIO (IO.modifyIORef x y)

modifyIORef' :: MonadIO m => IORef a -> (a -> a) -> m ()
modifyIORef' x y = liftIO (IO.modifyIORef' x y)

atomicModifyIORef :: MonadIO m => IORef a -> (a -> (a, b)) -> m b
atomicModifyIORef x y = liftIO (IO.atomicModifyIORef x y)

atomicModifyIORef' :: MonadIO m => IORef a -> (a -> (a, b)) -> m b
atomicModifyIORef' x y = liftIO (IO.atomicModifyIORef' x y)

newChan :: MonadIO m => m (Chan a)
newChan = liftIO IO.newChan

readChan :: MonadIO m => Chan a -> m a
readChan x = liftIO (IO.readChan x)

writeChan :: MonadIO m => Chan a -> a -> m ()
writeChan x y = liftIO (IO.writeChan x y)

threadDelay :: MonadIO m => Int -> m ()
threadDelay x = liftIO (IO.threadDelay x)

killThread :: MonadIO m => ThreadId -> m ()
killThread x = liftIO (IO.killThread x)

myThreadId :: MonadIO m => m ThreadId
myThreadId = liftIO IO.myThreadId

wait :: MonadIO m => Async a -> m a
wait x = liftIO (Async.wait x)

waitCatch :: MonadIO m => Async a -> m (Either SomeException a)
waitCatch x = liftIO (Async.waitCatch x)

cancel :: MonadIO m => Async a -> m ()
cancel x = liftIO (Async.cancel x)

uninterruptibleCancel :: MonadIO m => Async a -> m ()
uninterruptibleCancel x = liftIO (Async.uninterruptibleCancel x)

link :: MonadIO m => Async a -> m ()
link x = liftIO (Async.link x)

evaluate :: MonadIO m => a -> m a
evaluate x = liftIO (Exception.evaluate x)

throwIO :: (MonadIO m, Exception e) => e -> m a
throwIO x = liftIO (Exception.throwIO x)

checkSTM :: Bool -> STM ()
checkSTM = STM.check

retrySTM :: STM a
retrySTM = STM.retry

withMVar :: MonadUnliftIO m => MVar a -> (a -> m b) -> m b
withMVar = aroundEach . IO.withMVar

modifyMVar :: MonadUnliftIO m => MVar a -> (a -> m (a, b)) -> m b
modifyMVar = aroundEach . IO.modifyMVar

modifyMVar_ :: MonadUnliftIO m => MVar a -> (a -> m a) -> m ()
modifyMVar_ = aroundEach . IO.modifyMVar_

forkIO :: MonadUnliftIO m => m () -> m ThreadId
forkIO = around IO.forkIO

forkFinally :: MonadUnliftIO m => m a -> (Either SomeException a -> m ()) -> m ThreadId
forkFinally action andThen = forkIO (try action >>= andThen)

timeout :: MonadUnliftIO m => Int -> m a -> m (Maybe a)
timeout = around . IO.timeout

async :: MonadUnliftIO m => m a -> m (Async a)
async = around Async.async

withAsync :: MonadUnliftIO m => m a -> (Async a -> m b) -> m b
withAsync action inner = async action >>= inner

concurrently :: MonadUnliftIO m => m a -> m b -> m (a, b)
concurrently = aroundBoth IO.concurrently

race :: MonadUnliftIO m => m a -> m b -> m (Either a b)
race = aroundBoth Async.race

concurrently_, race_ :: MonadUnliftIO m => m a -> m b -> m ()
concurrently_ = aroundBoth Async.concurrently_
race_ = aroundBoth Async.race_

mapConcurrently :: (MonadUnliftIO m, Traversable t) => (a -> m b) -> t a -> m (t b)
mapConcurrently f t = aroundEach (Async.forConcurrently t) f

mapConcurrently_ :: (MonadUnliftIO m, Foldable t) => (a -> m b) -> t a -> m ()
mapConcurrently_ f t = aroundEach (Async.forConcurrently_ t) f

forConcurrently :: (MonadUnliftIO m, Traversable t) => t a -> (a -> m b) -> m (t b)
forConcurrently = flip mapConcurrently

forConcurrently_ :: (MonadUnliftIO m, Foldable t) => t a -> (a -> m b) -> m ()
forConcurrently_ = flip mapConcurrently_

catch :: (MonadUnliftIO m, Exception e) => m a -> (e -> m a) -> m a
catch action handler = withRunInIO (\run -> Exception.catch (run action) (run . handler))

handle :: (MonadUnliftIO m, Exception e) => (e -> m a) -> m a -> m a
handle = flip catch

try :: (MonadUnliftIO m, Exception e) => m a -> m (Either e a)
try = around Exception.try

catchAny :: MonadUnliftIO m => m a -> (SomeException -> m a) -> m a
catchAny = catch

handleAny :: MonadUnliftIO m => (SomeException -> m a) -> m a -> m a
handleAny = handle

tryAny :: MonadUnliftIO m => m a -> m (Either SomeException a)
tryAny = try

finally, onException :: MonadUnliftIO m => m a -> m b -> m a
finally = aroundBoth Exception.finally
onException = aroundBoth Exception.onException

bracket, bracketOnError :: MonadUnliftIO m => m a -> (a -> m b) -> (a -> m c) -> m c
bracket acquire release use = acquire >>= \held -> use held `finally` release held
bracketOnError acquire release use = acquire >>= \held -> use held `onException` release held

bracket_ :: MonadUnliftIO m => m a -> m b -> m c -> m c
bracket_ acquire release use = acquire >> (use `finally` release)

mask, uninterruptibleMask :: ((forall a. m a -> m a) -> m b) -> m b
mask action = action id
uninterruptibleMask action = action id

mask_, uninterruptibleMask_ :: m a -> m a
mask_ action = action
uninterruptibleMask_ action = action
