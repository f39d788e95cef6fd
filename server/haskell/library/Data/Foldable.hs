module Data.Foldable (module Model) where

import Interlock.Foldable as Model
  ( Foldable (toList, fold, foldMap, foldr, foldr', foldl, foldl', foldr1, foldl1, null, length, elem, sum, product, maximum, minimum),
    all, any, and, or, notElem, concat, concatMap, find, maximumBy, minimumBy, traverse_, mapM_,
    for_, forM_, sequenceA_, sequence_, asum, msum, foldlM
  )
