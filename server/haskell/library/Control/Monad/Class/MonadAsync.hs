module Control.Monad.Class.MonadAsync (module Model) where

import UnliftIO.Async as Model
