-- Printing evaluates all of its text, and hides no fault after it.
module Printing where

import Control.Concurrent.STM

data Meter = Meter {level :: TVar Int}

{- INVARIANT Meter :: level >= 0 -}

{- CONTRACT inList :: Ok -> Ok -} -- expect: unproven
inList :: Int -> IO ()
inList n = print [div 1 n]

{- CONTRACT bare :: Ok -> Ok -} -- expect: violated
bare :: Int -> IO ()
bare n = print (div 1 n) -- expect: crash

{- CONTRACT letter :: Ok -> Ok -} -- expect: violated
letter :: String -> IO ()
letter text = putStrLn [head text] -- expect: crash

{- CONTRACT safe :: Ok -> Ok -} -- expect: verified
safe :: Int -> IO ()
safe n = print [n, n + 1]

announced :: Meter -> Int -> IO ()
announced meter n = do
  putStrLn (show n ++ " is the level, not " ++ show (n + 1))
  atomically (writeTVar (level meter) n) -- expect: invariant-broken

-- The only argument that would break the invariant crashes first.
stopped :: Meter -> Int -> IO ()
stopped meter n = do
  putStrLn (show (div 1 n))
  atomically (writeTVar (level meter) (abs n - 1)) -- expect: unproven
