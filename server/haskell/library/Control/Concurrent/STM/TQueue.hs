module Control.Concurrent.STM.TQueue (module Model) where

import Interlock.STM as Model
  ( TQueue, newTQueue, newTQueueIO, readTQueue, tryReadTQueue, peekTQueue, tryPeekTQueue,
    writeTQueue, unGetTQueue, isEmptyTQueue, flushTQueue
  )
