module Control.Concurrent.STM.TVar (module Model) where

import Interlock.STM as Model
  ( TVar, newTVar, newTVarIO, readTVar, readTVarIO, writeTVar, modifyTVar, modifyTVar', stateTVar,
    swapTVar, registerDelay
  )
