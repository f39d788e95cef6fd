module UnliftIO.Chan (module Model) where

import Interlock.IO as Model (Chan)
import Interlock.Lifted as Model (newChan, readChan, writeChan)
