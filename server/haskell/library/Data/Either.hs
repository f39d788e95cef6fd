module Data.Either (module Model) where

import Interlock.Base as Model (Either (..))
import Interlock.Data as Model
  ( either, isLeft, isRight, fromLeft, fromRight, lefts, rights, partitionEithers
  )
