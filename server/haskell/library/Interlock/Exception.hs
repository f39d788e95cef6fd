{-# LANGUAGE ExistentialQuantification, RankNTypes #-}
-- Exceptions in IO. Any action may throw, so a handler may always run.
module Interlock.Exception where

import Interlock.Base

data SomeException = forall e. SomeException e
data IOException
type IOError = IOException

newtype ErrorCall = ErrorCall String deriving (Eq, Ord)

-- The second, with the first given to whatever handler there may be.
foreign import prim "" thrown :: e -> a -> a
foreign import prim "" packException :: e -> SomeException
foreign import prim "" unpackException :: SomeException -> Maybe e

class Exception e where
  toException :: e -> SomeException
  fromException :: SomeException -> Maybe e
  toException = packException
  fromException = unpackException

instance Exception IOException
instance Exception ErrorCall

instance Exception SomeException where
  toException e = e
  fromException = Just

throw :: Exception e => e -> a
throw e = thrown e (partial "`throw` is evaluated")

assert :: Bool -> a -> a
assert holds x = if holds then x else partial "an `assert` fails"

throwIO :: Exception e => e -> IO a
throwIO e = thrown e abort

ioError :: IOError -> IO a
ioError e = ignoring e abort

evaluate :: a -> IO a
evaluate x = pure () >>= \_ -> pure $! x

catch :: Exception e => IO a -> (e -> IO a) -> IO a
catch action handler = recover action (arbitrary >>= handler)

handle :: Exception e => (e -> IO a) -> IO a -> IO a
handle = flip catch

try :: Exception e => IO a -> IO (Either e a)
try action = catch (fmap Right action) (pure . Left)

onException, finally :: IO a -> IO b -> IO a
onException action cleanUp = recover action (cleanUp >> abort)
finally action cleanUp = onException action cleanUp <* cleanUp

bracket, bracketOnError :: IO a -> (a -> IO b) -> (a -> IO c) -> IO c
bracket acquire release use = acquire >>= \held -> use held `finally` release held
bracketOnError acquire release use = acquire >>= \held -> use held `onException` release held

bracket_ :: IO a -> IO b -> IO c -> IO c
bracket_ acquire release use = acquire >> (use `finally` release)

mask, uninterruptibleMask :: ((forall a. IO a -> IO a) -> IO b) -> IO b
mask action = action id
uninterruptibleMask action = action id

mask_, uninterruptibleMask_ :: IO a -> IO a
mask_ action = action
uninterruptibleMask_ action = action
