module System.IO (module Model) where

import Interlock.Base as Model (IO, FilePath)
import Interlock.IO as Model (putStr, putStrLn, print, getLine, readLn)
