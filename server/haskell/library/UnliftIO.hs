module UnliftIO (module Model) where

import Control.Monad.IO.Unlift as Model
import UnliftIO.Async as Model
import UnliftIO.Chan as Model
import UnliftIO.Exception as Model
import UnliftIO.IORef as Model
import UnliftIO.MVar as Model
import UnliftIO.STM as Model
import UnliftIO.Timeout as Model
