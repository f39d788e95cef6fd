module Control.Monad.Reader.Class (module Model) where

import Interlock.Transformers as Model (MonadReader (..), asks)
