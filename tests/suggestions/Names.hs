-- Only names in scope are used: `length` is the module's own, and the containers are qualified.
module Names (Index, newIndex, add) where

import Control.Concurrent.STM
import qualified Data.IntMap as IM
import qualified Data.Map as Dictionary
import Prelude hiding (length)

data Index = Index (TVar (Dictionary.Map Integer Int)) (TVar (Dictionary.Map Integer Bool)) (TVar Int)
{- INVARIANT Index a b c :: c == Dictionary.size a -} -- suggested
{- INVARIANT Index a b c :: Dictionary.keysSet a == Dictionary.keysSet b -} -- suggested

length :: a -> Int
length _ = 7

newIndex :: IO Index
newIndex = Index <$> newTVarIO Dictionary.empty <*> newTVarIO Dictionary.empty <*> newTVarIO 0

add :: Index -> Integer -> Int -> IO ()
add (Index pages seen count) word page = atomically $ do
  readTVar pages >>= check . Dictionary.notMember word
  modifyTVar' pages (Dictionary.insert word page)
  modifyTVar' seen (Dictionary.insert word False)
  modifyTVar' count (+ 1)
