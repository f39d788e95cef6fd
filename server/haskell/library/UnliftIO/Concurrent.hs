module UnliftIO.Concurrent (module Model) where

import UnliftIO.Chan as Model
import UnliftIO.MVar as Model
import Interlock.IO as Model (ThreadId)
import Interlock.Lifted as Model (forkIO, forkFinally, threadDelay, killThread, myThreadId)
