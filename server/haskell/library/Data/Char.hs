module Data.Char (module Model) where

import Interlock.Base as Model (Char)
import Interlock.Data as Model (ord, chr, isDigit)
