module Control.Concurrent.Class.MonadSTM.TMVar (module Model) where

import Control.Concurrent.Class.MonadSTM as Model
