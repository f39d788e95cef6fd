module Control.Concurrent.Class.MonadSTM.Strict.TMVar (module Model) where

import Control.Concurrent.Class.MonadSTM as Model
