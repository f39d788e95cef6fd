module Control.Concurrent.STM.TArray (module Model) where

import Interlock.Array as Model (TArray)
