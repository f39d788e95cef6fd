module Control.Monad.IO.Class (module Model) where

import Interlock.Monad as Model (MonadIO (..))
