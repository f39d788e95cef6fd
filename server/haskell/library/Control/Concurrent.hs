module Control.Concurrent (module Model) where

import Control.Concurrent.Chan as Model
import Control.Concurrent.MVar as Model
import Interlock.IO as Model
  ( ThreadId, forkIO, forkOS, forkOn, forkIOWithUnmask, forkFinally, yield, threadDelay, killThread,
    myThreadId
  )
