-- Control structures over any monad.
module Interlock.Monad where

import Interlock.Base
import Interlock.Data
import Interlock.Foldable
import Interlock.List

infixl 4 <$!>
infixr 1 =<<, >=>, <=<

class (Alternative m, Monad m) => MonadPlus m

class Monad m => MonadIO m where
  liftIO :: IO a -> m a

instance MonadIO IO where liftIO action = action

class MonadIO m => MonadUnliftIO m where
  withRunInIO :: ((m a -> IO a) -> IO b) -> m b

instance MonadUnliftIO IO where withRunInIO inner = inner id

askRunInIO :: MonadUnliftIO m => m (m a -> IO a)
askRunInIO = withRunInIO pure

toIO :: MonadUnliftIO m => m a -> m (IO a)
toIO action = withRunInIO (\run -> pure (run action))

mzero :: Alternative m => m a
mzero = empty

mplus :: Alternative m => m a -> m a -> m a
mplus = (<|>)

when, unless :: Applicative f => Bool -> f () -> f ()
when test action = if test then action else pure ()
unless test action = if test then pure () else action

guard :: Alternative f => Bool -> f ()
guard test = if test then pure () else empty

optional :: Alternative f => f a -> f (Maybe a)
optional action = fmap Just action <|> pure Nothing

many, some :: (Alternative m, Monad m) => m a -> m [a]
many action = (action >>= \x -> fmap (x :) (many action)) <|> pure []
some action = liftA2 (:) action (many action)

(=<<) :: Monad m => (a -> m b) -> m a -> m b
f =<< m = m >>= f

(>=>) :: Monad m => (a -> m b) -> (b -> m c) -> a -> m c
(f >=> g) x = f x >>= g

(<=<) :: Monad m => (b -> m c) -> (a -> m b) -> a -> m c
g <=< f = f >=> g

(<$!>) :: Monad m => (a -> b) -> m a -> m b
f <$!> m = m >>= \x -> pure $! f x

join :: Monad m => m (m a) -> m a
join m = m >>= id

forever :: Applicative f => f a -> f b
forever action = action *> forever action

liftM, liftA :: Monad m => (a -> b) -> m a -> m b
liftM f m = m >>= \x -> pure (f x)
liftA f m = pure f <*> m

liftM2 :: Monad m => (a -> b -> c) -> m a -> m b -> m c
liftM2 f a b = a >>= \x -> b >>= \y -> pure (f x y)

liftM3, liftA3 :: Applicative m => (a -> b -> c -> d) -> m a -> m b -> m c -> m d
liftM3 = liftA3
liftA3 f a b c = liftA2 f a b <*> c

ap :: Monad m => m (a -> b) -> m a -> m b
ap = liftM2 id

replicateM :: Applicative f => Int -> f a -> f [a]
replicateM n action = if n <= 0 then pure [] else liftA2 (:) action (replicateM (n - 1) action)

replicateM_ :: Applicative f => Int -> f a -> f ()
replicateM_ n action = if n <= 0 then pure () else action *> replicateM_ (n - 1) action

foldM_ :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m ()
foldM_ step start t = void (foldM step start t)

filterM :: Applicative f => (a -> f Bool) -> [a] -> f [a]
filterM _ [] = pure []
filterM test (x : xs) = liftA2 (\keep -> if keep then (x :) else id) (test x) (filterM test xs)

mfilter :: (Alternative m, Monad m) => (a -> Bool) -> m a -> m a
mfilter test m = m >>= \x -> if test x then pure x else empty

zipWithM :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f [c]
zipWithM f xs ys = collect (uncurry f) (zip xs ys)

zipWithM_ :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f ()
zipWithM_ f xs ys = each (uncurry f) (zip xs ys)

whenM, unlessM :: Monad m => m Bool -> m () -> m ()
whenM test action = test >>= \yes -> when yes action
unlessM test action = test >>= \yes -> unless yes action

ifM :: Monad m => m Bool -> m a -> m a -> m a
ifM test yes no = test >>= bool no yes

whenJust :: Applicative f => Maybe a -> (a -> f ()) -> f ()
whenJust m f = maybe (pure ()) f m
