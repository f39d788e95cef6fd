module Data.Coerce (module Model) where

import Interlock.Base as Model (coerce)
