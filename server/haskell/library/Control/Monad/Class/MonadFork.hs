module Control.Monad.Class.MonadFork (module Model) where

import UnliftIO.Concurrent as Model
