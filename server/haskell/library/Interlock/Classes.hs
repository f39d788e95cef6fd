-- The types of io-classes, which take the monad as a first argument that the model ignores.
module Interlock.Classes where

import qualified Interlock.STM as Plain

type STM m = Plain.STM
type TVar m = Plain.TVar
type TMVar m = Plain.TMVar
type TQueue m = Plain.TQueue
type TBQueue m = Plain.TBQueue
type TChan m = Plain.TChan
type StrictTVar m = Plain.TVar
type StrictTMVar m = Plain.TMVar
