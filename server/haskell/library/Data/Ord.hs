module Data.Ord (module Model) where

import Interlock.Base as Model (Ord (..), Ordering (..))
import Interlock.Data as Model (Down (..), comparing, clamp)
