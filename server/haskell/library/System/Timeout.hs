module System.Timeout (module Model) where

import Interlock.IO as Model (timeout)
