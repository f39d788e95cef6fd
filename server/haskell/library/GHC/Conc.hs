module GHC.Conc (module Model) where

import Interlock.IO as Model
  ( ThreadId, forkIO, forkOn, forkIOWithUnmask, yield, threadDelay, killThread, myThreadId
  )
import Interlock.STM as Model
  ( STM, TVar, atomically, retry, orElse, throwSTM, catchSTM, newTVar, newTVarIO, readTVar,
    readTVarIO, writeTVar, registerDelay, unsafeIOToSTM
  )
