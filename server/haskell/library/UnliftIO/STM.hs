module UnliftIO.STM (module Model) where

import Control.Concurrent.STM as Model hiding
  ( atomically, newTVarIO, readTVarIO, registerDelay, newTMVarIO, newEmptyTMVarIO, newTQueueIO,
    newTBQueueIO, newTChanIO, newBroadcastTChanIO, check, retry, throwSTM, catchSTM, always, TArray
  )
import Interlock.Lifted as Model
  ( atomically, newTVarIO, readTVarIO, registerDelay, newTMVarIO, newEmptyTMVarIO, newTQueueIO,
    newTBQueueIO, newTChanIO, newBroadcastTChanIO, checkSTM, retrySTM
  )
