module Data.Vector (module Model) where

import Interlock.Vector as Model (Vector)
import Interlock.Vector as Model hiding
  (Vector (..), SmallArray, smallArrayFromList, smallArrayFromListN, sizeofSmallArray, indexSmallArray)
