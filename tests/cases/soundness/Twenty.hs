-- Twenty independent branches are merged, not enumerated.
module Twenty where

import Control.Concurrent.STM
import Control.Monad
import qualified Data.Set as Set

data Ledger = Ledger {entries :: TVar [Int], total :: TVar Int}

{- INVARIANT Ledger :: sum entries == total -}

post :: Ledger -> (Int -> Bool) -> IO ()
post ledger isDue = atomically $ -- expect: verified
  forM_ [1 .. 20] $ \n ->
    when (isDue n) $ modifyTVar' (entries ledger) (n :) >> modifyTVar' (total ledger) (+ n)

data Register = Register {present :: TVar (Set.Set Int), heads :: TVar Int}

{- INVARIANT Register :: Set.size present == heads -}

call :: Register -> (Int -> Int) -> IO ()
call register badge = atomically $ -- expect: verified
  forM_ (map badge [1 .. 10]) $ \pupil -> do
    known <- readTVar (present register)
    unless (Set.member pupil known) $
      writeTVar (present register) (Set.insert pupil known) >> modifyTVar' (heads register) succ
