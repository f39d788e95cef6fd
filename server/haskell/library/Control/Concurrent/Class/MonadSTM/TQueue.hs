module Control.Concurrent.Class.MonadSTM.TQueue (module Model) where

import Control.Concurrent.Class.MonadSTM as Model
