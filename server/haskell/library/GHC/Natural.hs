module GHC.Natural (module Model) where

import Numeric.Natural as Model
