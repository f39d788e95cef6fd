module Data.Word (module Model) where

import Interlock.Base as Model (Word, Word8, Word16, Word32, Word64)
