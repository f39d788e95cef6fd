module Control.Concurrent.Async (module Model) where

import Interlock.Async as Model
  ( Async, async, withAsync, wait, waitCatch, cancel, uninterruptibleCancel, link, concurrently_,
    race, race_, mapConcurrently, mapConcurrently_, forConcurrently, forConcurrently_,
    replicateConcurrently, replicateConcurrently_
  )
import Interlock.IO as Model (concurrently)
