{-# LANGUAGE FunctionalDependencies, UndecidableInstances #-}
-- The monad transformers that transactions are commonly run under, and their classes.
module Interlock.Transformers where

import Interlock.Base
import Interlock.Data
import Interlock.Monad

class MonadTrans t where
  lift :: Monad m => m a -> t m a

class Monad m => MonadReader r m | m -> r where
  ask :: m r
  local :: (r -> r) -> m a -> m a
  reader :: (r -> a) -> m a
  ask = reader id
  reader f = fmap f ask

class Monad m => MonadState s m | m -> s where
  get :: m s
  put :: s -> m ()
  state :: (s -> (a, s)) -> m a
  get = state (\s -> (s, s))
  put s = state (\_ -> ((), s))
  state step = get >>= \s -> let outcome = step s in put (snd outcome) >> pure (fst outcome)

class Monad m => MonadError e m | m -> e where
  throwError :: e -> m a
  catchError :: m a -> (e -> m a) -> m a

asks :: MonadReader r m => (r -> a) -> m a
asks f = fmap f ask

gets :: MonadState s m => (s -> a) -> m a
gets f = fmap f get

modify, modify' :: MonadState s m => (s -> s) -> m ()
modify f = state (\s -> ((), f s))
modify' f = get >>= \s -> put $! f s

liftEither :: MonadError e m => Either e a -> m a
liftEither = either throwError pure

newtype ReaderT r m a = ReaderT {runReaderT :: r -> m a}
type Reader r = ReaderT r Identity

runReader :: Reader r a -> r -> a
runReader m r = runIdentity (runReaderT m r)

withReaderT :: (s -> r) -> ReaderT r m a -> ReaderT s m a
withReaderT f m = ReaderT (runReaderT m . f)

mapReaderT :: (m a -> n b) -> ReaderT r m a -> ReaderT r n b
mapReaderT f m = ReaderT (f . runReaderT m)

instance Functor m => Functor (ReaderT r m) where fmap f = mapReaderT (fmap f)
instance MonadTrans (ReaderT r) where lift m = ReaderT (const m)
instance MonadIO m => MonadIO (ReaderT r m) where liftIO = lift . liftIO
instance MonadFail m => MonadFail (ReaderT r m) where fail = lift . fail
instance MonadState s m => MonadState s (ReaderT r m) where state = lift . state

instance Applicative m => Applicative (ReaderT r m) where
  pure x = ReaderT (\_ -> pure x)
  f <*> m = ReaderT (\r -> runReaderT f r <*> runReaderT m r)
  a *> b = ReaderT (\r -> runReaderT a r *> runReaderT b r)

instance Monad m => Monad (ReaderT r m) where
  m >>= f = ReaderT (\r -> runReaderT m r >>= \x -> runReaderT (f x) r)

instance Alternative m => Alternative (ReaderT r m) where
  empty = ReaderT (const empty)
  a <|> b = ReaderT (\r -> runReaderT a r <|> runReaderT b r)

instance Monad m => MonadReader r (ReaderT r m) where
  ask = ReaderT pure
  local = withReaderT

instance MonadError e m => MonadError e (ReaderT r m) where
  throwError = lift . throwError
  catchError m handler = ReaderT (\r -> catchError (runReaderT m r) (\e -> runReaderT (handler e) r))

instance MonadUnliftIO m => MonadUnliftIO (ReaderT r m) where
  withRunInIO inner = ReaderT (\r -> withRunInIO (\run -> inner (\m -> run (runReaderT m r))))

newtype StateT s m a = StateT {runStateT :: s -> m (a, s)}
type State s = StateT s Identity

evalStateT :: Monad m => StateT s m a -> s -> m a
evalStateT m s = fmap fst (runStateT m s)

execStateT :: Monad m => StateT s m a -> s -> m s
execStateT m s = fmap snd (runStateT m s)

runState :: State s a -> s -> (a, s)
runState m s = runIdentity (runStateT m s)

evalState :: State s a -> s -> a
evalState m s = fst (runState m s)

execState :: State s a -> s -> s
execState m s = snd (runState m s)

instance Monad m => Functor (StateT s m) where fmap = liftM
instance MonadTrans (StateT s) where lift m = StateT (\s -> m >>= \x -> pure (x, s))
instance MonadIO m => MonadIO (StateT s m) where liftIO = lift . liftIO
instance MonadFail m => MonadFail (StateT s m) where fail = lift . fail
instance Monad m => MonadState s (StateT s m) where state step = StateT (pure . step)

instance Monad m => Applicative (StateT s m) where
  pure x = StateT (\s -> pure (x, s))
  (<*>) = ap

instance Monad m => Monad (StateT s m) where
  m >>= f = StateT (\s -> runStateT m s >>= \(x, next) -> runStateT (f x) next)

instance MonadReader r m => MonadReader r (StateT s m) where
  ask = lift ask
  local f m = StateT (local f . runStateT m)

newtype ExceptT e m a = ExceptT (m (Either e a))

runExceptT :: ExceptT e m a -> m (Either e a)
runExceptT (ExceptT m) = m

throwE :: Monad m => e -> ExceptT e m a
throwE e = ExceptT (pure (Left e))

catchE :: Monad m => ExceptT e m a -> (e -> ExceptT f m a) -> ExceptT f m a
catchE m handler = ExceptT (runExceptT m >>= either (runExceptT . handler) (pure . Right))

withExceptT :: Monad m => (e -> f) -> ExceptT e m a -> ExceptT f m a
withExceptT f m = catchE m (throwE . f)

except :: Monad m => Either e a -> ExceptT e m a
except = ExceptT . pure

instance Monad m => Functor (ExceptT e m) where fmap = liftM
instance MonadTrans (ExceptT e) where lift m = ExceptT (fmap Right m)
instance MonadIO m => MonadIO (ExceptT e m) where liftIO = lift . liftIO
instance MonadFail m => MonadFail (ExceptT e m) where fail = lift . fail
instance MonadState s m => MonadState s (ExceptT e m) where state = lift . state

instance Monad m => Applicative (ExceptT e m) where
  pure x = ExceptT (pure (Right x))
  (<*>) = ap

instance Monad m => Monad (ExceptT e m) where
  m >>= f = ExceptT (runExceptT m >>= either (pure . Left) (runExceptT . f))

instance Monad m => MonadError e (ExceptT e m) where
  throwError = throwE
  catchError = catchE

instance MonadReader r m => MonadReader r (ExceptT e m) where
  ask = lift ask
  local f m = ExceptT (local f (runExceptT m))

instance MonadError e (Either e) where
  throwError = Left
  catchError m handler = either handler Right m

newtype MaybeT m a = MaybeT {runMaybeT :: m (Maybe a)}

instance Monad m => Functor (MaybeT m) where fmap = liftM
instance MonadTrans MaybeT where lift m = MaybeT (fmap Just m)
instance MonadIO m => MonadIO (MaybeT m) where liftIO = lift . liftIO
instance Monad m => MonadFail (MaybeT m) where fail _ = empty

instance Monad m => Applicative (MaybeT m) where
  pure x = MaybeT (pure (Just x))
  (<*>) = ap

instance Monad m => Monad (MaybeT m) where
  m >>= f = MaybeT (runMaybeT m >>= maybe (pure Nothing) (runMaybeT . f))

instance Monad m => Alternative (MaybeT m) where
  empty = MaybeT (pure Nothing)
  a <|> b = MaybeT (runMaybeT a >>= maybe (runMaybeT b) (pure . Just))

instance MonadReader r m => MonadReader r (MaybeT m) where
  ask = lift ask
  local f m = MaybeT (local f (runMaybeT m))
