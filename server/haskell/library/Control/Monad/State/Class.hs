module Control.Monad.State.Class (module Model) where

import Interlock.Transformers as Model (MonadState (..), gets, modify, modify')
