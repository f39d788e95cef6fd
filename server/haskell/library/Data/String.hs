module Data.String (module Model) where

import Interlock.Base as Model (String, IsString (..))
import Interlock.List as Model (unwords, unlines)
