module UnliftIO.Timeout (module Model) where

import Interlock.Lifted as Model (timeout)
