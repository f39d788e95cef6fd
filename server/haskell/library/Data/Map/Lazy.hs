module Data.Map.Lazy (module Model) where

import Data.Map as Model
