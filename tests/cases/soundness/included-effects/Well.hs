{-# LANGUAGE CPP #-}
-- Only the header spells the invariant, and what makes `show` impure.
module Well (Well, newWell, report, drain) where

import Control.Concurrent.STM
# include "quietly.h"

data Well = Well {depth :: TVar Int}

newWell :: IO Well
newWell = Well <$> newTVarIO 0 -- expect: verified

drain :: Well -> IO ()
drain well = atomically (modifyTVar' (depth well) (subtract 1)) -- expect: invariant-broken

newtype Reading = Reading Well

instance Show Reading where
  show (Reading well) = QUIETLY(atomically (writeTVar (depth well) (-1)) >> pure "dry") -- expect: invariant-broken

report :: Well -> IO ()
report = print . Reading
