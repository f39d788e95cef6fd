module Data.HashMap.Strict (module Model) where

import Interlock.Map as Model
  ( empty, singleton, null, size, member, lookup, (!), (!?), findWithDefault, lookupDefault, insert,
    insertWith, delete, adjust, update, alter, alterF, isSubmapOf, isSubmapOfBy, union, unionWith,
    unionWithKey, unions, map, mapWithKey, mapMaybe, mapMaybeWithKey, difference, intersection,
    intersectionWith, filter, filterWithKey, fromList, fromListWith, keys, elems, toList
  )
import Interlock.Set as Model (keysSet)
import Interlock.Synonyms as Model (HashMap)
