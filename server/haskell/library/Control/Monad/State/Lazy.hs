module Control.Monad.State.Lazy (module Model) where

import Control.Monad.State as Model
