module Control.Exception.Lifted (module Model) where

import UnliftIO.Exception as Model
