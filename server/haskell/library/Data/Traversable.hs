module Data.Traversable (module Model) where

import Interlock.Foldable as Model (Traversable (..), for, forM)
