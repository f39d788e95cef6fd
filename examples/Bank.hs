-- Every obligation here is verified, also when both accounts are the same one.
module Bank where

import Control.Concurrent.STM

newtype Account = Account {balance :: TVar Int}

{- INVARIANT Account :: balance >= 0 -}

{- CONTRACT open :: {deposit | deposit >= 0} -> Any -}
open :: Int -> IO Account
open deposit = Account <$> newTVarIO deposit

{- CONTRACT transfer :: Ok -> Ok -> {amount | amount > 0} -> Any -}
transfer :: Account -> Account -> Int -> IO ()
transfer from to amount = atomically $ do
  available <- readTVar (balance from)
  check (available >= amount)
  modifyTVar' (balance from) (subtract amount)
  modifyTVar' (balance to) (+ amount)
