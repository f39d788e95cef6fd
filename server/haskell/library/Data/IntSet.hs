module Data.IntSet (module Model) where

import Data.Set as Model hiding (Set)
import Interlock.Synonyms as Model (IntSet, Key)
