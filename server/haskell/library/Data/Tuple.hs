module Data.Tuple (module Model) where

import Interlock.Base as Model (fst, snd)
import Interlock.Data as Model (curry, uncurry, swap)
