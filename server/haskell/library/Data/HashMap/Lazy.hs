module Data.HashMap.Lazy (module Model) where

import Data.HashMap.Strict as Model
