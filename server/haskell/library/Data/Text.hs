module Data.Text (module Model) where

import Interlock.Text as Model (Text, pack, unpack, empty, singleton, append, null, length)
