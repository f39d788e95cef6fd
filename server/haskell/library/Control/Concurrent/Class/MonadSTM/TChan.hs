module Control.Concurrent.Class.MonadSTM.TChan (module Model) where

import Control.Concurrent.Class.MonadSTM as Model
