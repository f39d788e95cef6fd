module Control.Monad.Catch (module Model) where

import Interlock.Exception as Model (Exception (..), SomeException)
import Interlock.Lifted as Model
  ( catch, handle, try, finally, onException, bracket, bracketOnError, bracket_, mask,
    uninterruptibleMask, mask_, uninterruptibleMask_
  )
