{-# LANGUAGE PatternSynonyms #-}
-- The field of a record pattern synonym is a selector like any other.
module SynonymFields (Silo, fill, empty, grain) where

import Control.Concurrent.STM

data Silo = Silo (TVar Int) String

{- INVARIANT Silo tons _ :: tons >= 0 -}

pattern Store {grain, crop} <- Silo grain crop -- expect: unproven

fill silo = atomically (modifyTVar' (grain silo) (+ length (crop silo))) -- expect: verified

empty silo = atomically (writeTVar (grain silo) (-1)) -- expect: invariant-broken
