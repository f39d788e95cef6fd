{-# LANGUAGE DerivingVia, FlexibleInstances, GeneralizedNewtypeDeriving #-}
-- A newtype can be built and opened by code that never names its constructor.
module WithoutConstructor where

import Control.Concurrent.STM
import Data.Coerce

newtype Stock = Stock (TVar Int)

{- INVARIANT Stock n :: n >= 0 -}

opened :: Stock -> IO ()
opened stock = atomically (writeTVar (coerce stock) (-1 :: Int)) -- expect: unproven

convert :: Coercible a b => a -> b
convert = coerce -- expect: unproven

converted :: Stock -> IO ()
converted stock = atomically (writeTVar (convert stock) (-1 :: Int)) -- expect: unproven

class Drain a where
  drain :: a -> IO ()

instance Drain (TVar Int) where
  drain t = atomically (writeTVar t (-1))

newtype Tank = Tank (TVar Int) deriving newtype (Drain)

{- INVARIANT Tank n :: n >= 0 -} -- expect: unproven, unknown

newtype Width = Width Int deriving newtype (Num)

{- INVARIANT Width n :: n > 0 -} -- expect: unproven, unknown

newtype Height = Height Int deriving newtype (Eq, Ord, Show)

{- INVARIANT Height n :: n > 0 -}

flat :: [Height]
flat = coerce [0 :: Int] -- expect: unproven, unknown

measures :: [Height] -> [Int]
measures = coerce

newtype Barrel = Barrel (TVar Int)

{- INVARIANT Barrel n :: n >= 0 -} -- expect: unproven, unknown

newtype Cellar = Cellar Barrel deriving (Drain) via (TVar Int)

newtype Cask = Cask (TVar Int)

{- INVARIANT Cask n :: n >= 0 -}

instance Drain Cask where
  drain (Cask t) = atomically (writeTVar t 0) -- expect: verified

newtype Shelf = Shelf Cask deriving newtype (Drain)
