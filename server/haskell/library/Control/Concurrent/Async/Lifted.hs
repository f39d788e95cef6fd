module Control.Concurrent.Async.Lifted (module Model) where

import UnliftIO.Async as Model
