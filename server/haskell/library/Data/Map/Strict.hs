module Data.Map.Strict (module Model) where

import Data.Map as Model
