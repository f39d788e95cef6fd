module Control.Concurrent.STM (module Model) where

import Control.Monad.STM as Model
import Control.Concurrent.STM.TArray as Model
import Control.Concurrent.STM.TBQueue as Model
import Control.Concurrent.STM.TChan as Model
import Control.Concurrent.STM.TMVar as Model
import Control.Concurrent.STM.TQueue as Model
import Control.Concurrent.STM.TVar as Model
