module Control.Exception.Safe (module Model) where

import UnliftIO.Exception as Model
