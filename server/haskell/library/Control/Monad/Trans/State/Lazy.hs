module Control.Monad.Trans.State.Lazy (module Model) where

import Control.Monad.Trans.State as Model
