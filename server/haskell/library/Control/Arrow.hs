module Control.Arrow (module Model) where

import Interlock.Data as Model ((>>>), (<<<), (&&&), (***))
