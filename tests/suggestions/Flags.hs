-- An implication between a flag and a Maybe. What is already stated is assumed and not repeated.
module Flags where

import Control.Concurrent.STM
import Data.Maybe (isJust)

data Phone = Phone {muted :: TVar Bool, peer :: TVar (Maybe String), calls :: TVar Int}
{- INVARIANT Phone :: not muted || isJust peer -} -- suggested
{- INVARIANT Phone :: not (isJust peer) || calls > 0 -}
{- INVARIANT Phone :: calls >= 0 -}

newPhone :: IO Phone
newPhone = Phone <$> newTVarIO False <*> newTVarIO Nothing <*> newTVarIO 0

ring :: Phone -> String -> IO ()
ring phone who = atomically (writeTVar (peer phone) (Just who) >> modifyTVar' (calls phone) (+ 1))

mute, hangUp :: Phone -> IO ()
mute phone = atomically (readTVar (peer phone) >>= check . isJust >> writeTVar (muted phone) True)
hangUp phone = atomically (writeTVar (peer phone) Nothing >> writeTVar (muted phone) False)
