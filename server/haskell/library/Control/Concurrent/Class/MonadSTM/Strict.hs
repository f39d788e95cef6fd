module Control.Concurrent.Class.MonadSTM.Strict (module Model) where

import Control.Concurrent.Class.MonadSTM as Model
