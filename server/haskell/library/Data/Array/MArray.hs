module Data.Array.MArray (module Model) where

import Interlock.Array as Model (MArray (..))
