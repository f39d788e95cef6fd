module Control.Concurrent.STM.TSem (module Model) where

import Interlock.STM as Model (TSem, newTSem, waitTSem, signalTSem, signalTSemN)
