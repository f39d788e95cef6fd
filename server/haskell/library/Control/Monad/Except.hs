module Control.Monad.Except (module Model) where

import Control.Monad as Model
import Control.Monad.Trans as Model
import Interlock.Transformers as Model
  ( MonadError (..), ExceptT (..), runExceptT, withExceptT, liftEither
  )
