module Data.Int (module Model) where

import Interlock.Base as Model (Int, Int8, Int16, Int32, Int64)
