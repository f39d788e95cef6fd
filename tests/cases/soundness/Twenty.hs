-- Twenty independent branches are merged, not enumerated.
module Twenty where

import Control.Concurrent.STM
import Control.Monad

data Ledger = Ledger {entries :: TVar [Int], total :: TVar Int}

{- INVARIANT Ledger :: sum entries == total -}

post :: Ledger -> (Int -> Bool) -> IO ()
post ledger isDue = atomically $ -- expect: verified
  forM_ [1 .. 20] $ \n ->
    when (isDue n) $ modifyTVar' (entries ledger) (n :) >> modifyTVar' (total ledger) (+ n)
