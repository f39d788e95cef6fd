module Data.List.NonEmpty (module Model) where

import Interlock.NonEmpty as Model
