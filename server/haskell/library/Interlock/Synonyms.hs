-- Containers that behave as a `Map` or a `Set` does, in all that their modules export here.
module Interlock.Synonyms where

import Interlock.Base
import Interlock.Map (Map)
import Interlock.Set (Set)

type Key = Int
type IntMap = Map Int
type IntSet = Set Int
type HashMap = Map
type HashSet = Set
