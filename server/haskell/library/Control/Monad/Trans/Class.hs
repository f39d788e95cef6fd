module Control.Monad.Trans.Class (module Model) where

import Interlock.Transformers as Model (MonadTrans (..))
