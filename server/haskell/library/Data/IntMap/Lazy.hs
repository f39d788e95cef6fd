module Data.IntMap.Lazy (module Model) where

import Data.IntMap as Model
