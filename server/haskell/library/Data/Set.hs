module Data.Set (module Model) where

import Interlock.Set as Model (Set)
import Interlock.Set as Model hiding (Set (..), keysSet, fromSet, restrictKeys, withoutKeys)
