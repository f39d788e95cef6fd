-- Membership between two containers: whoever listens is still connected.
module Chat where

import Control.Concurrent.STM
import Control.Monad (when)
import Data.Map (Map)
import qualified Data.Map as Map
import Data.Set (Set)
import qualified Data.Set as Set

data Room = Room {clients :: TVar (Map Int String), listeners :: TVar (Set Int)}

{- INVARIANT Room :: listeners `Set.isSubsetOf` Map.keysSet clients -}

listen :: Room -> Int -> IO ()
listen room client = atomically $ do
  connected <- Map.member client <$> readTVar (clients room)
  when connected $ modifyTVar' (listeners room) (Set.insert client)

leave :: Room -> Int -> IO ()
leave room client = atomically $ do
  modifyTVar' (clients room) (Map.delete client)
  modifyTVar' (listeners room) (Set.delete client)

-- Wrong: the client is gone, and still listens.
kick :: Room -> Int -> IO ()
kick room client = atomically $ modifyTVar' (clients room) (Map.delete client)
