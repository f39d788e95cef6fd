-- A boxed array is a list whose spine is strict.
module Interlock.Vector where

import Interlock.Base hiding (empty, filter, map, (++))
import qualified Interlock.Base as Base
import Interlock.Data
import Interlock.Foldable (Foldable, Traversable (traverse), collect)
import qualified Interlock.Foldable as Foldable
import qualified Interlock.List as List
import qualified Interlock.Monad as Monad

infixl 9 !, !?
infixr 5 ++

newtype Vector a = Vector [a] deriving (Eq, Ord)

type SmallArray = Vector

fromList, smallArrayFromList :: [a] -> Vector a
fromList xs = lengthList xs `seq` Vector xs
smallArrayFromList = fromList

smallArrayFromListN :: Int -> [a] -> Vector a
smallArrayFromListN count xs
  | lengthList xs == count = Vector xs
  | otherwise = partial "`smallArrayFromListN` is given the wrong length"

toList :: Vector a -> [a]
toList (Vector xs) = xs

empty :: Vector a
empty = Vector []

singleton :: a -> Vector a
singleton x = Vector [x]

replicate :: Int -> a -> Vector a
replicate count x = fromList (List.replicate count x)

replicateM :: Monad m => Int -> m a -> m (Vector a)
replicateM count action = fmap fromList (Monad.replicateM count action)

null :: Vector a -> Bool
null (Vector xs) = List.nullList xs

length, sizeofSmallArray :: Vector a -> Int
length (Vector xs) = lengthList xs
sizeofSmallArray = length

(!?) :: Vector a -> Int -> Maybe a
Vector xs !? n = xs `seq` xs List.!? n

(!), indexSmallArray :: Vector a -> Int -> a
v ! n = fromMaybe (partial "the position is outside the array") (v !? n)
indexSmallArray = (!)

cons :: a -> Vector a -> Vector a
cons x (Vector xs) = xs `seq` Vector (x : xs)

snoc :: Vector a -> a -> Vector a
snoc (Vector xs) x = Vector (xs Base.++ [x])

(++) :: Vector a -> Vector a -> Vector a
Vector xs ++ Vector ys = ys `seq` Vector (xs Base.++ ys)

map :: (a -> b) -> Vector a -> Vector b
map f (Vector xs) = Vector (Base.map f xs)

filter :: (a -> Bool) -> Vector a -> Vector a
filter keep (Vector xs) = fromList (Base.filter keep xs)

mapM_ :: Monad m => (a -> m b) -> Vector a -> m ()
mapM_ f (Vector xs) = Foldable.each f xs

forM_ :: Monad m => Vector a -> (a -> m b) -> m ()
forM_ v f = mapM_ f v

mapM :: Monad m => (a -> m b) -> Vector a -> m (Vector b)
mapM f (Vector xs) = fmap Vector (collect f xs)

forM :: Monad m => Vector a -> (a -> m b) -> m (Vector b)
forM v f = mapM f v

instance Functor Vector where fmap = map
instance Semigroup (Vector a) where (<>) = (++)
instance Monoid (Vector a) where mempty = empty
instance Traversable Vector where traverse f (Vector xs) = fmap Vector (collect f xs)

instance Foldable Vector where
  toList (Vector xs) = xs
  foldr step end (Vector xs) = List.foldrList step end xs
