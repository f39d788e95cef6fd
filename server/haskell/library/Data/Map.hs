module Data.Map (module Model) where

import Interlock.Map as Model (Map)
import Interlock.Map as Model hiding
  ( Map (..), model, suchThat, inDetail, sameKey, table, tableLookup, tableSize, tableKeys, tableValues,
    keysAround, valuesAround, entries, sorted, splitsAs, between, assign, extreme, lookupDefault
  )
import Interlock.Set as Model (keysSet, fromSet, restrictKeys, withoutKeys)
