module Data.Monoid (module Model) where

import Interlock.Base as Model (Monoid (..), (<>))
import Interlock.Data as Model (Sum (..))
