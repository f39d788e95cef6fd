module Data.Eq (module Model) where

import Interlock.Base as Model (Eq (..))
