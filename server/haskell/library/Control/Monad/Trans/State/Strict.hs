module Control.Monad.Trans.State.Strict (module Model) where

import Control.Monad.Trans.State as Model
