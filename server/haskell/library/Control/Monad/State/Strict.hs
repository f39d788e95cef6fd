module Control.Monad.State.Strict (module Model) where

import Control.Monad.State as Model
