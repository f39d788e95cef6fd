module Control.Monad.Trans (module Model) where

import Control.Monad.IO.Class as Model
import Control.Monad.Trans.Class as Model
