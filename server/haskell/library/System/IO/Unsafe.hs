module System.IO.Unsafe (module Model) where

import Interlock.IO as Model (unsafePerformIO)
