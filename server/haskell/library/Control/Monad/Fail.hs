module Control.Monad.Fail (module Model) where

import Interlock.Base as Model (MonadFail (..))
