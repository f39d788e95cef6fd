module Control.Monad.Trans.Except (module Model) where

import Interlock.Transformers as Model
  ( ExceptT (..), runExceptT, throwE, catchE, withExceptT, except
  )
