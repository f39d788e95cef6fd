-- A guarded variable is followed wherever it goes, or the place where it is lost is reported.
{-# LANGUAGE ExistentialQuantification, ImplicitParams #-}
module Reach where

import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Data.IORef
import qualified Vendor

newtype Tank = Tank {fuel :: TVar Int}

{- INVARIANT Tank :: fuel >= 0 -}

nth :: Int -> [Tank] -> Maybe (TVar Int)
nth _ [] = Nothing
nth n (tank : rest) = if n == 0 then Just (fuel tank) else nth (n - 1) rest

throughRecursion :: Int -> [Tank] -> IO ()
throughRecursion n tanks = forM_ (nth n tanks) $ \var -> atomically (writeTVar var (-1)) -- expect: invariant-broken

newtype Gauge = Gauge (TVar Int)

spoil :: Gauge -> IO ()
spoil (Gauge var) = atomically (writeTVar var (-1)) -- expect: invariant-broken

throughField :: Tank -> IO ()
throughField = spoil . Gauge . fuel

class Metered a where
  meter :: a -> TVar Int

instance Metered Tank where
  meter = fuel

lower :: Metered a => a -> IO ()
lower thing = atomically (modifyTVar' (meter thing) pred) -- expect: invariant-broken

throughInstance :: Tank -> IO ()
throughInstance tank = lower tank

class Step a where
  step :: a -> Tank -> STM ()

data Burn = Burn
data AnyStep = forall a. Step a => AnyStep a

instance Step Burn where
  step _ tank = modifyTVar' (fuel tank) pred

throughExistential :: AnyStep -> Tank -> IO ()
throughExistential (AnyStep it) tank = atomically (step it tank) -- expect: unproven

throughCell :: Tank -> IO (IORef (TVar Int))
throughCell tank = newIORef (fuel tank) -- expect: unproven

throughImplicit :: Tank -> IO () -> IO ()
throughImplicit tank action = let ?var = fuel tank in action -- expect: unproven

throughUnseenRunner tank = Vendor.run (writeTVar (fuel tank) (-1)) -- expect: unproven

data Dry = Dry deriving (Show)

instance Exception Dry

throughHandler :: Tank -> IO ()
throughHandler tank = atomically $ -- expect: violated
  throw Dry `catchSTM` \Dry -> writeTVar (fuel tank) (-1) -- expect: crash

throughMonoid :: Tank -> IO ()
throughMonoid tank = atomically (writeTVar (fuel tank) (-1) <> writeTVar (fuel tank) 2) -- expect: verified
