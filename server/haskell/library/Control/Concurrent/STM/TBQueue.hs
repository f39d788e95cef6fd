module Control.Concurrent.STM.TBQueue (module Model) where

import Interlock.STM as Model
  ( TBQueue, newTBQueue, newTBQueueIO, readTBQueue, tryReadTBQueue, peekTBQueue, tryPeekTBQueue,
    writeTBQueue, unGetTBQueue, isEmptyTBQueue, flushTBQueue, lengthTBQueue, isFullTBQueue
  )
