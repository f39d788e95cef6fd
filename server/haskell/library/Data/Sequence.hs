module Data.Sequence (module Model) where

import Interlock.Seq as Model (Seq (Empty, (:<|), (:|>)))
import Interlock.Seq as Model hiding (Seq (Seq))
