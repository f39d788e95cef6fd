module GHC.Conc.Sync (module Model) where

import GHC.Conc as Model
