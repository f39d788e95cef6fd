module Control.Monad.Reader (module Model) where

import Control.Monad as Model
import Control.Monad.Reader.Class as Model
import Control.Monad.Trans as Model
import Control.Monad.Trans.Reader as Model
