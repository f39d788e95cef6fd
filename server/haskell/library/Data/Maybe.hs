module Data.Maybe (module Model) where

import Interlock.Base as Model (Maybe (..))
import Interlock.Data as Model
  ( maybe, isJust, isNothing, fromJust, fromMaybe, maybeToList, listToMaybe, mapMaybe, catMaybes
  )
