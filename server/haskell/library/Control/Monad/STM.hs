module Control.Monad.STM (module Model) where

import Interlock.STM as Model (STM, atomically, retry, orElse, check, throwSTM, catchSTM, always, alwaysSucceeds)
