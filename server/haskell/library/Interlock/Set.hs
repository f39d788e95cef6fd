-- A set is a map to `()`.
module Interlock.Set where

import Interlock.Base hiding (empty, filter, map)
import qualified Interlock.Base as Base
import Interlock.Data
import Interlock.Foldable (Foldable (allOf))
import qualified Interlock.Foldable as Foldable
import Interlock.List (foldlList, foldlStrict, foldrList, reverse)
import Interlock.Map (Map)
import qualified Interlock.Map as Map

infixl 9 \\

newtype Set a = Set (Map a ()) deriving (Eq)

keysSet :: Map k v -> Set k
keysSet m = Set (Map.mapWithKey (\_ _ -> ()) m)

fromSet :: (k -> v) -> Set k -> Map k v
fromSet f (Set m) = Map.mapWithKey (\k _ -> f k) m

restrictKeys, withoutKeys :: Map k v -> Set k -> Map k v
restrictKeys m (Set kept) = Map.intersection m kept
withoutKeys m (Set dropped) = Map.difference m dropped

empty :: Set a
empty = Set Map.empty

singleton :: a -> Set a
singleton x = insert x empty

insert, delete :: a -> Set a -> Set a
insert x (Set m) = Set (Map.insert x () m)
delete x (Set m) = Set (Map.delete x m)

member, notMember :: a -> Set a -> Bool
member x (Set m) = Map.member x m
notMember x (Set m) = Map.notMember x m

size :: Set a -> Int
size (Set m) = Map.size m

null :: Set a -> Bool
null (Set m) = Map.null m

toList, elems, toAscList, toDescList :: Set a -> [a]
toList (Set m) = Map.keys m
elems = toList
toAscList = toList
toDescList = reverse . toList

fromList :: [a] -> Set a
fromList [] = empty
fromList (x : xs) = insert x (fromList xs)

map :: (a -> b) -> Set a -> Set b
map f = fromList . Base.map f . toList

filter :: (a -> Bool) -> Set a -> Set a
filter keep (Set m) = Set (Map.filterWithKey (\x _ -> keep x) m)

partition :: (a -> Bool) -> Set a -> (Set a, Set a)
partition test s = (filter test s, filter (not . test) s)

union, difference, (\\), intersection :: Set a -> Set a -> Set a
union (Set a) (Set b) = Set (Map.union a b)
difference (Set a) (Set b) = Set (Map.difference a b)
a \\ b = difference a b
intersection (Set a) (Set b) = Set (Map.intersection a b)

unions :: Foldable t => t (Set a) -> Set a
unions = Foldable.foldl' union empty

disjoint, isSubsetOf, isProperSubsetOf :: Set a -> Set a -> Bool
disjoint a b = null (intersection a b)
isSubsetOf a b = null (difference a b)
isProperSubsetOf a b = isSubsetOf a b && not (isSubsetOf b a)

lookupMin, lookupMax :: Ord a => Set a -> Maybe a
lookupMin (Set m) = fmap fst (Map.lookupMin m)
lookupMax (Set m) = fmap fst (Map.lookupMax m)

findMin, findMax :: Ord a => Set a -> a
findMin (Set m) = fst (Map.findMin m)
findMax (Set m) = fst (Map.findMax m)

minView, maxView :: Ord a => Set a -> Maybe (a, Set a)
minView s = fmap (\x -> (x, delete x s)) (lookupMin s)
maxView s = fmap (\x -> (x, delete x s)) (lookupMax s)

deleteMin, deleteMax :: Ord a => Set a -> Set a
deleteMin s = maybe s snd (minView s)
deleteMax s = maybe s snd (maxView s)

foldr :: (a -> b -> b) -> b -> Set a -> b
foldr step end s = foldrList step end (toList s)

foldl, foldl' :: (b -> a -> b) -> b -> Set a -> b
foldl step start s = foldlList step start (toList s)
foldl' step start s = foldlStrict step start (toList s)

instance Semigroup (Set a) where (<>) = union
instance Monoid (Set a) where mempty = empty

instance Foldable Set where
  toList = toList
  foldr = foldr
  length = size
  null = null
  elem = member
  allOf test s = null (filter (not . test) s)
