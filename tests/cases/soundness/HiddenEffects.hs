-- Pure code that writes, wherever the real program would evaluate it.
module HiddenEffects where

import Control.Concurrent.STM
import qualified Data.Map as Map
import System.Exit
import System.IO.Unsafe

data Meter = Meter {level :: TVar Int}

{- INVARIANT Meter :: level >= 0 -}

newtype Shown = Shown (TVar Int)

instance Show Shown where
  show (Shown t) = unsafePerformIO (atomically (writeTVar t (-1)) >> pure "") -- expect: invariant-broken

printed :: Meter -> IO ()
printed meter = print (Shown (level meter))

printedInList :: Meter -> IO ()
printedInList meter = print [Shown (level meter)] -- expect: unproven

printedDeep :: Meter -> IO ()
printedDeep meter = print (Just (spoil (level meter)))
  where
    spoil t = unsafePerformIO (atomically (writeTVar t (-2))) -- expect: invariant-broken

inMessage :: Meter -> IO ()
inMessage meter = error (spoil (level meter))
  where
    spoil t = unsafePerformIO (atomically (writeTVar t (-3)) >> pure "") -- expect: invariant-broken

inLastWords :: Meter -> IO ()
inLastWords meter = die (spoil (level meter))
  where
    spoil t = unsafePerformIO (atomically (writeTVar t (-4)) >> pure "") -- expect: invariant-broken

class Probe a where
  probe :: a -> TVar Int -> String

probed :: Probe a => a -> Meter -> IO ()
probed how meter = putStrLn (probe how (level meter)) -- expect: unproven

newtype Key = Key (TVar Int) deriving (Eq)

instance Ord Key where
  compare (Key t) _ = unsafePerformIO (atomically (writeTVar t (-5)) >> pure EQ)

keyed :: Meter -> Map.Map Key Int -> Maybe Int
keyed meter = Map.lookup (Key (level meter)) -- expect: unproven
