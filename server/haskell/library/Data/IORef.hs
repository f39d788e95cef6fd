module Data.IORef (module Model) where

import Interlock.IO as Model
  ( IORef, newIORef, readIORef, writeIORef, atomicWriteIORef, modifyIORef, modifyIORef',
    atomicModifyIORef, atomicModifyIORef'
  )
