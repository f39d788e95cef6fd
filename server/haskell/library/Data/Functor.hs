module Data.Functor (module Model) where

import Interlock.Base as Model (Functor (..), (<$>))
import Interlock.Data as Model ((<&>), ($>), void)
