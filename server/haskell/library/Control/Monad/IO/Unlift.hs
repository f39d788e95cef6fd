module Control.Monad.IO.Unlift (module Model) where

import Interlock.Monad as Model (MonadIO (..), MonadUnliftIO (..), askRunInIO, toIO)
