module Control.Concurrent.Class.MonadSTM.TBQueue (module Model) where

import Control.Concurrent.Class.MonadSTM as Model
