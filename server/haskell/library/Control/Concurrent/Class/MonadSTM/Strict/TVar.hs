module Control.Concurrent.Class.MonadSTM.Strict.TVar (module Model) where

import Control.Concurrent.Class.MonadSTM as Model
