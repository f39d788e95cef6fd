module Control.Concurrent.Class.MonadSTM (module Model) where

import Control.Concurrent.STM as Model hiding
  ( atomically, newTVarIO, readTVarIO, registerDelay, newTMVarIO, newEmptyTMVarIO, newTQueueIO,
    newTBQueueIO, newTChanIO, newBroadcastTChanIO, STM, TVar, TMVar, TQueue, TBQueue, TChan, TArray,
    always
  )
import Interlock.Classes as Model
import Interlock.Lifted as Model
  ( atomically, newTVarIO, readTVarIO, registerDelay, newTMVarIO, newEmptyTMVarIO, newTQueueIO,
    newTBQueueIO, newTChanIO, newBroadcastTChanIO
  )
