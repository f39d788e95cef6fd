module Numeric.Natural (module Model) where

import Interlock.Base as Model (Natural)
