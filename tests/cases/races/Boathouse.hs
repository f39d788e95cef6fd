-- Torn reads through positional fields, wrappers and joint tests; reads that are not combined.
module Boathouse where

import Control.Concurrent.STM
import Control.Monad

data Oars = Oars (TVar Int) (TVar Int)
{- INVARIANT Oars port starboard :: port == starboard -}

data Fleet = Fleet {moored :: TVar Int, afloat :: TVar Int, hires :: TVar Int}
{- INVARIANT Fleet :: moored + afloat == 12 -}

newtype Club = Club Fleet

look :: (Fleet -> TVar Int) -> Fleet -> IO Int
look which = readTVarIO . which

balanced :: Oars -> IO Bool
balanced (Oars port starboard) = do
  left <- readTVarIO port
  right <- readTVarIO starboard -- expect: torn-read
  pure (left == right)

census :: Club -> IO Int
census (Club fleet) = (+) <$> look moored fleet <*> look afloat fleet -- expect: torn-read

alarm :: Fleet -> IO ()
alarm fleet = do
  home <- look moored fleet
  away <- look afloat fleet -- expect: torn-read
  when (home == 0 && away == 0) $ putStrLn "all sunk"

oneOrOther :: Bool -> Fleet -> IO ()
oneOrOther indoors fleet = print =<< if indoors then look moored fleet else look afloat fleet

twoFleets :: Fleet -> Fleet -> IO Int
twoFleets ours theirs = (+) <$> look moored ours <*> look afloat theirs

untied :: Fleet -> IO Int
untied fleet = (+) <$> look moored fleet <*> look hires fleet
