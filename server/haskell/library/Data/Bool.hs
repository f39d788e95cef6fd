module Data.Bool (module Model) where

import Interlock.Base as Model (Bool (..), (&&), (||), not, otherwise)
import Interlock.Data as Model (bool)
