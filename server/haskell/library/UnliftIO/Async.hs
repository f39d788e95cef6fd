module UnliftIO.Async (module Model) where

import Interlock.Async as Model (Async)
import Interlock.Lifted as Model
  ( async, withAsync, wait, waitCatch, cancel, uninterruptibleCancel, link, concurrently,
    concurrently_, race, race_, mapConcurrently, mapConcurrently_, forConcurrently, forConcurrently_
  )
