-- A callee trusts its caller to know what a function argument does with a guarded variable.
module StoredCallback where

import Control.Concurrent.STM
import Data.IORef

data Meter = Meter {level :: TVar Int}

{- INVARIANT Meter :: level >= 0 -}

withLevel :: Meter -> (TVar Int -> IO ()) -> IO ()
withLevel meter use = use (level meter) -- expect: unproven

runHook :: IORef (TVar Int -> IO ()) -> Meter -> IO ()
runHook hook meter = readIORef hook >>= withLevel meter
