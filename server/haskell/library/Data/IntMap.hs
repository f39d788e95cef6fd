module Data.IntMap (module Model) where

import Data.Map as Model hiding (Map)
import Interlock.Synonyms as Model (IntMap, Key)
