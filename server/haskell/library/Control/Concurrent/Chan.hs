module Control.Concurrent.Chan (module Model) where

import Interlock.IO as Model (Chan, newChan, readChan, writeChan)
