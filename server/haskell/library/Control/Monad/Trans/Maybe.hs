module Control.Monad.Trans.Maybe (module Model) where

import Interlock.Transformers as Model (MaybeT (..))
