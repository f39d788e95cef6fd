module Control.Exception.Base (module Model) where

import Control.Exception as Model
