module Control.Concurrent.Class.MonadSTM.TVar (module Model) where

import Control.Concurrent.Class.MonadSTM as Model
