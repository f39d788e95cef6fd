{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
-- A sequence is a list whose spine is strict.
module Interlock.Seq where

import Interlock.Base hiding (empty, filter)
import qualified Interlock.Base as Base
import Interlock.Data
import Interlock.Foldable (Foldable (toList), Traversable (..), collect)
import qualified Interlock.Foldable as Foldable
import qualified Interlock.List as List

infixr 5 <|, ><, :<, :<|
infixl 5 |>, :>, :|>

newtype Seq a = Seq [a] deriving (Eq, Ord)

data ViewL a = EmptyL | a :< Seq a deriving (Eq, Ord)
data ViewR a = EmptyR | Seq a :> a deriving (Eq, Ord)

pattern Empty :: Seq a
pattern Empty <- (null -> True) where Empty = empty

pattern (:<|) :: a -> Seq a -> Seq a
pattern x :<| rest <- (viewl -> x :< rest) where x :<| rest = x <| rest

pattern (:|>) :: Seq a -> a -> Seq a
pattern rest :|> x <- (viewr -> rest :> x) where rest :|> x = rest |> x

fromList :: [a] -> Seq a
fromList xs = lengthList xs `seq` Seq xs

empty :: Seq a
empty = Seq []

singleton :: a -> Seq a
singleton x = Seq [x]

(<|) :: a -> Seq a -> Seq a
x <| Seq xs = xs `seq` Seq (x : xs)

(|>) :: Seq a -> a -> Seq a
Seq xs |> x = Seq (xs ++ [x])

(><) :: Seq a -> Seq a -> Seq a
Seq xs >< Seq ys = ys `seq` Seq (xs ++ ys)

null :: Seq a -> Bool
null (Seq xs) = List.nullList xs

length :: Seq a -> Int
length (Seq xs) = lengthList xs

viewl :: Seq a -> ViewL a
viewl (Seq []) = EmptyL
viewl (Seq (x : xs)) = x :< Seq xs

viewr :: Seq a -> ViewR a
viewr (Seq []) = EmptyR
viewr (Seq (x : xs)) = Seq (List.initFrom x xs) :> List.lastOr x xs

take, drop, deleteAt :: Int -> Seq a -> Seq a
take n (Seq xs) = xs `seq` Seq (List.take n xs)
drop n (Seq xs) = Seq (List.drop n xs)
deleteAt n s = if n < 0 then s else take n s >< drop (n + 1) s

splitAt :: Int -> Seq a -> (Seq a, Seq a)
splitAt n s = n `seq` s `seq` (take n s, drop n s)

lookup :: Int -> Seq a -> Maybe a
lookup n (Seq xs) = xs `seq` xs List.!? n

(!?) :: Seq a -> Int -> Maybe a
s !? n = lookup n s

index :: Seq a -> Int -> a
index s n = fromMaybe (partial "the position given to `index` is out of range") (lookup n s)

insertAt, update :: Int -> a -> Seq a -> Seq a
insertAt n x s = take n s >< (x <| drop n s)
update n x = adjust (const x) n

adjust, adjust' :: (a -> a) -> Int -> Seq a -> Seq a
adjust change n s = maybe s (\x -> take n s >< (change x <| drop (n + 1) s)) (lookup n s)
adjust' change n s = maybe s (\x -> change x `seq` adjust change n s) (lookup n s)

replicate :: Int -> a -> Seq a
replicate n x
  | n < 0 = partial "`replicate` is given a negative length"
  | otherwise = Seq (List.replicate n x)

reverse :: Seq a -> Seq a
reverse (Seq xs) = Seq (List.reverse xs)

filter, takeWhileL, dropWhileL :: (a -> Bool) -> Seq a -> Seq a
filter keep (Seq xs) = fromList (Base.filter keep xs)
takeWhileL keep (Seq xs) = fromList (List.takeWhile keep xs)
dropWhileL skip (Seq xs) = Seq (List.dropWhile skip xs)

partition :: (a -> Bool) -> Seq a -> (Seq a, Seq a)
partition test s = filter test s `seq` (filter test s, filter (not . test) s)

sort :: Ord a => Seq a -> Seq a
sort (Seq xs) = Seq (List.sort xs)

instance Functor Seq where fmap f (Seq xs) = Seq (map f xs)
instance Semigroup (Seq a) where (<>) = (><)
instance Monoid (Seq a) where mempty = empty
instance Traversable Seq where traverse f (Seq xs) = fmap Seq (collect f xs)

instance Foldable Seq where
  toList (Seq xs) = xs
  foldr step end (Seq xs) = List.foldrList step end xs
