module Control.Exception (module Model) where

import Interlock.Exception as Model hiding (thrown, packException, unpackException, IOError)
