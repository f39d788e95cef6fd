module Control.Monad.Extra (module Model) where

import Control.Monad as Model
import Interlock.Monad as Model (whenM, unlessM, ifM, whenJust)
