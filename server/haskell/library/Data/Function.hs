module Data.Function (module Model) where

import Interlock.Base as Model (id, const, (.), flip, ($))
import Interlock.Data as Model ((&), on, fix)
