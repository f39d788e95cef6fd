module Data.Primitive.SmallArray (module Model) where

import Interlock.Vector as Model
  (SmallArray, smallArrayFromList, smallArrayFromListN, sizeofSmallArray, indexSmallArray)
