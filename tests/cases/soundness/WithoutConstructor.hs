{-# LANGUAGE DerivingStrategies, FlexibleInstances, GeneralizedNewtypeDeriving #-}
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
