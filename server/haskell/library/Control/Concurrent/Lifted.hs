module Control.Concurrent.Lifted (module Model) where

import UnliftIO.Concurrent as Model
