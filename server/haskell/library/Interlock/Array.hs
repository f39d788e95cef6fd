{-# LANGUAGE FlexibleInstances, MultiParamTypeClasses #-}
-- `TArray` as its bounds and one variable that holds every element.
module Interlock.Array where

import Interlock.Base
import Interlock.Monad
import Interlock.STM

data TArray i e = TArray (i, i) (TVar (Elements i e))

-- The element at every index, and the later writes, newest first.
data Elements i e = Filled e | Written i e (Elements i e)

class MArray array e m where
  newArray :: (i, i) -> e -> m (array i e)
  getBounds :: array i e -> m (i, i)
  readArray :: array i e -> i -> m e
  writeArray :: array i e -> i -> e -> m ()

instance MArray TArray e STM where
  newArray bounds x = fmap (TArray bounds) (newTVar (Filled x))
  getBounds (TArray bounds _) = pure bounds
  readArray (TArray bounds var) i = inBounds bounds i >> fmap (elementAt i) (readTVar var)
  writeArray (TArray bounds var) i x = inBounds bounds i >> modifyTVar var (Written i x)

elementAt :: i -> Elements i e -> e
elementAt _ (Filled x) = x
elementAt i (Written j x earlier) = if same i j then x else elementAt i earlier

inBounds :: (i, i) -> i -> STM ()
inBounds (low, high) i = unless inside (partial "an array index is out of bounds")
  where
    inside = if areWhole [i] then low <= i && i <= high else uninterpreted "inRange" (low, high, i)
