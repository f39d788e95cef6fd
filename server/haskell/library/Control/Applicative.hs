module Control.Applicative (module Model) where

import Interlock.Base as Model (Applicative (..), Alternative (..), (<$>), (<$))
import Interlock.Foldable as Model (asum)
import Interlock.Monad as Model (optional, many, some, liftA, liftA3)
