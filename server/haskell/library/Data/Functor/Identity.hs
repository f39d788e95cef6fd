module Data.Functor.Identity (module Model) where

import Interlock.Data as Model (Identity (..))
