module Data.Bifunctor (module Model) where

import Interlock.Data as Model (Bifunctor (..))
