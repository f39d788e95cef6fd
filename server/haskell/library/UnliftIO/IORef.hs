module UnliftIO.IORef (module Model) where

import Interlock.IO as Model (IORef)
import Interlock.Lifted as Model
  ( newIORef, readIORef, writeIORef, atomicWriteIORef, modifyIORef, modifyIORef', atomicModifyIORef,
    atomicModifyIORef'
  )
