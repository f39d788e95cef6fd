module Data.HashSet (module Model) where

import Interlock.Set as Model
  ( empty, singleton, null, size, member, insert, delete, union, unions, difference, intersection,
    isSubsetOf, map, filter, fromList, toList
  )
import Interlock.Synonyms as Model (HashSet)
