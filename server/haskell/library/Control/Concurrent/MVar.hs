module Control.Concurrent.MVar (module Model) where

import Interlock.IO as Model
  ( MVar, newEmptyMVar, newMVar, takeMVar, readMVar, putMVar, swapMVar, tryTakeMVar, tryReadMVar,
    tryPutMVar, isEmptyMVar, withMVar, withMVarMasked, modifyMVar, modifyMVarMasked, modifyMVar_,
    modifyMVarMasked_
  )
