module System.Exit (module Model) where

import Interlock.IO as Model (exitFailure, exitSuccess, exitWith, die)
