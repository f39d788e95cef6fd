module Control.Monad (module Model) where

import Interlock.Base as Model (Functor (..), Monad (..), MonadFail (..), (<$>))
import Interlock.Data as Model (void)
import Interlock.Foldable as Model (mapM, mapM_, forM, forM_, sequence, sequence_, msum, foldM)
import Interlock.Monad as Model
  ( MonadPlus, mzero, mplus, when, unless, guard, (=<<), (>=>), (<=<), (<$!>), join, forever, liftM,
    liftM2, liftM3, ap, replicateM, replicateM_, foldM_, filterM, mfilter, zipWithM, zipWithM_
  )
