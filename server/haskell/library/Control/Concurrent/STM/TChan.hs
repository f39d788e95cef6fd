module Control.Concurrent.STM.TChan (module Model) where

import Interlock.STM as Model
  ( TChan, newTChan, newTChanIO, readTChan, tryReadTChan, peekTChan, tryPeekTChan, writeTChan,
    unGetTChan, isEmptyTChan, newBroadcastTChan, newBroadcastTChanIO, dupTChan, cloneTChan
  )
