-- Lists with a first element.
module Interlock.NonEmpty where

import Interlock.Base hiding (map)
import qualified Interlock.Base as Base
import Interlock.Data
import Interlock.Foldable (Foldable, Traversable (..), collect)
import qualified Interlock.Foldable as Foldable
import qualified Interlock.List as List

infixr 5 :|, <|

data NonEmpty a = a :| [a] deriving (Eq, Ord)

nonEmpty :: [a] -> Maybe (NonEmpty a)
nonEmpty [] = Nothing
nonEmpty (x : xs) = Just (x :| xs)

fromList :: [a] -> NonEmpty a
fromList = fromMaybe (partial "`fromList` of `NonEmpty` is given an empty list") . nonEmpty

toList, tail, init :: NonEmpty a -> [a]
toList (x :| xs) = x : xs
tail (_ :| xs) = xs
init (x :| xs) = List.initFrom x xs

head, last :: NonEmpty a -> a
head (x :| _) = x
last (x :| xs) = List.lastOr x xs

singleton :: a -> NonEmpty a
singleton x = x :| []

(<|), cons :: a -> NonEmpty a -> NonEmpty a
x <| rest = x :| toList rest
cons = (<|)

length :: NonEmpty a -> Int
length = lengthList . toList

map :: (a -> b) -> NonEmpty a -> NonEmpty b
map f (x :| xs) = f x :| Base.map f xs

instance Functor NonEmpty where fmap = map
instance Semigroup (NonEmpty a) where (x :| xs) <> rest = x :| (xs ++ toList rest)
instance Traversable NonEmpty where traverse f (x :| xs) = liftA2 (:|) (f x) (collect f xs)

instance Foldable NonEmpty where
  toList = toList
  foldr step end = List.foldrList step end . toList
