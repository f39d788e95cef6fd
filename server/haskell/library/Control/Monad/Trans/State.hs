module Control.Monad.Trans.State (module Model) where

import Interlock.Transformers as Model
  ( StateT (..), State, evalStateT, execStateT, runState, evalState, execState, get, put, state,
    gets, modify, modify'
  )
