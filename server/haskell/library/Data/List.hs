module Data.List (module Model) where

import Interlock.Base as Model ((++), map, filter)
import Interlock.Foldable as Model
  ( Foldable (foldr, foldl, foldl', foldr1, foldl1, null, length, elem, sum, product, maximum, minimum),
    all, any, and, or, notElem, concat, concatMap, find, maximumBy, minimumBy
  )
import Interlock.List as Model hiding
  ( lastOr, initFrom, nullList, foldrList, foldlList, foldlStrict, sumList, productList,
    maximumFrom, minimumFrom, allList, anyList, elemList, unlike
  )
