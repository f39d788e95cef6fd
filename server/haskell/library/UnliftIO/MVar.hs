module UnliftIO.MVar (module Model) where

import Interlock.IO as Model (MVar)
import Interlock.Lifted as Model
  ( newEmptyMVar, newMVar, takeMVar, readMVar, putMVar, swapMVar, tryTakeMVar, tryReadMVar,
    tryPutMVar, isEmptyMVar, withMVar, modifyMVar, modifyMVar_
  )
