module Control.Monad.State (module Model) where

import Control.Monad as Model
import Control.Monad.State.Class as Model
import Control.Monad.Trans as Model
import Control.Monad.Trans.State as Model
