module Control.Concurrent.MVar.Lifted (module Model) where

import UnliftIO.MVar as Model
