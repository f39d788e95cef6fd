module UnliftIO.Exception (module Model) where

import Interlock.Exception as Model (Exception (..), SomeException, IOException, assert)
import Interlock.Lifted as Model
  ( catch, handle, try, finally, onException, bracket, bracketOnError, bracket_, mask,
    uninterruptibleMask, mask_, uninterruptibleMask_, catchAny, handleAny, tryAny, throwIO, evaluate
  )
