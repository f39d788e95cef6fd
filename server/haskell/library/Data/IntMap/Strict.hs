module Data.IntMap.Strict (module Model) where

import Data.IntMap as Model
