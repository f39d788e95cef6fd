-- `Foldable` and `Traversable`, by way of lists.
module Interlock.Foldable where

import Interlock.Base
import Interlock.Data
import Interlock.List

infix 4 `elem`, `notElem`

class Foldable t where
  toList :: t a -> [a]
  foldMap :: Monoid m => (a -> m) -> t a -> m
  fold :: Monoid m => t m -> m
  foldr, foldr' :: (a -> b -> b) -> b -> t a -> b
  foldl, foldl' :: (b -> a -> b) -> b -> t a -> b
  foldr1, foldl1 :: (a -> a -> a) -> t a -> a
  null :: t a -> Bool
  length :: t a -> Int
  elem :: Eq a => a -> t a -> Bool
  sum, product :: Num a => t a -> a
  maximum, minimum :: Ord a => t a -> a
  -- Not in base: it lets a map answer `all` key by key.
  allOf :: (a -> Bool) -> t a -> Bool

  toList t = foldr (:) [] t
  foldMap f t = foldrList (\x rest -> f x <> rest) mempty (toList t)
  fold = foldMap id
  foldr step end t = foldrList step end (foldMap (\x -> [x]) t)
  foldr' step end t = foldlStrict (flip step) end (reverse (toList t))
  foldl step start t = foldlList step start (toList t)
  foldl' step start t = foldlStrict step start (toList t)
  foldr1 step t = case toList t of
    [] -> partial "`foldr1` is given nothing to fold"
    x : xs -> foldrList step (lastOr x xs) (initFrom x xs)
  foldl1 step t = case toList t of
    [] -> partial "`foldl1` is given nothing to fold"
    x : xs -> foldlList step x xs
  null t = nullList (toList t)
  length t = lengthList (toList t)
  elem x t = elemList x (toList t)
  sum t = let xs = toList t in if areWhole xs then sumList xs else foldlStrict (+) 0 xs
  product t = let xs = toList t in if areWhole xs then productList xs else foldlStrict (*) 1 xs
  maximum t = case toList t of
    [] -> partial "`maximum` is given nothing to compare"
    x : xs -> if areWhole xs then maximumFrom x xs else foldlStrict max x xs
  minimum t = case toList t of
    [] -> partial "`minimum` is given nothing to compare"
    x : xs -> if areWhole xs then minimumFrom x xs else foldlStrict min x xs
  allOf test t = allList test (toList t)

instance Foldable [] where
  toList xs = xs
  foldr = foldrList

instance Foldable Maybe where
  toList = maybeToList
  foldr step end = maybe end (\x -> step x end)
  length = maybe 0 (const 1)
  sum = fromMaybe 0
  allOf = maybe True

instance Foldable (Either e) where
  foldr step end = either (const end) (\x -> step x end)

all, any :: Foldable t => (a -> Bool) -> t a -> Bool
all = allOf
any test t = not (allOf (not . test) t)

and, or :: Foldable t => t Bool -> Bool
and = all id
or = any id

notElem :: (Foldable t, Eq a) => a -> t a -> Bool
notElem x t = not (elem x t)

concat :: Foldable t => t [a] -> [a]
concat = concatMap id

concatMap :: Foldable t => (a -> [b]) -> t a -> [b]
concatMap f t = concatMapList f (toList t)

find :: Foldable t => (a -> Bool) -> t a -> Maybe a
find test t = listToMaybe (filter test (toList t))

maximumBy, minimumBy :: Foldable t => (a -> a -> Ordering) -> t a -> a
maximumBy order = foldl1 (\x y -> case order x y of { GT -> x; _ -> y })
minimumBy order = foldl1 (\x y -> case order x y of { GT -> y; _ -> x })

traverse_, mapM_ :: (Foldable t, Applicative f) => (a -> f b) -> t a -> f ()
traverse_ f t = each f (toList t)
mapM_ = traverse_

each :: Applicative f => (a -> f b) -> [a] -> f ()
each _ [] = pure ()
each f (x : xs) = f x *> each f xs

for_, forM_ :: (Foldable t, Applicative f) => t a -> (a -> f b) -> f ()
for_ t f = traverse_ f t
forM_ = for_

sequenceA_, sequence_ :: (Foldable t, Applicative f) => t (f a) -> f ()
sequenceA_ = traverse_ id
sequence_ = sequenceA_

asum, msum :: (Foldable t, Alternative f) => t (f a) -> f a
asum = foldr (<|>) empty
msum = asum

foldlM, foldM :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m b
foldlM step start t = foldEach step start (toList t)
foldM = foldlM

foldEach :: Monad m => (b -> a -> m b) -> b -> [a] -> m b
foldEach _ soFar [] = pure soFar
foldEach step soFar (x : xs) = step soFar x >>= \next -> foldEach step next xs

class (Functor t, Foldable t) => Traversable t where
  traverse, mapM :: Applicative f => (a -> f b) -> t a -> f (t b)
  sequenceA, sequence :: Applicative f => t (f a) -> f (t a)
  traverse f t = sequenceA (fmap f t)
  mapM = traverse
  sequenceA = traverse id
  sequence = sequenceA

instance Traversable [] where traverse = collect

collect :: Applicative f => (a -> f b) -> [a] -> f [b]
collect _ [] = pure []
collect f (x : xs) = liftA2 (:) (f x) (collect f xs)

instance Traversable Maybe where
  traverse f = maybe (pure Nothing) (fmap Just . f)

instance Traversable (Either e) where
  traverse f = either (pure . Left) (fmap Right . f)

for, forM :: (Traversable t, Applicative f) => t a -> (a -> f b) -> f (t b)
for t f = traverse f t
forM = for
