module Data.Semigroup (module Model) where

import Interlock.Base as Model (Semigroup (..))
import Interlock.Data as Model (Sum (..))
