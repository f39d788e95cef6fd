module Control.Monad.Class.MonadSTM (module Model) where

import Control.Concurrent.Class.MonadSTM as Model
