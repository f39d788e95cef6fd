-- Small functions on numbers, tuples, `Maybe`, `Either` and functions.
module Interlock.Data where

import Interlock.Base

infixr 8 ^
infixr 3 ***, &&&
infixl 4 $>
infixl 1 &, <&>
infixr 1 >>>, <<<
infixl 0 `on`

newtype Identity a = Identity {runIdentity :: a} deriving (Eq, Ord)
newtype Down a = Down {getDown :: a} deriving (Eq)
newtype Sum a = Sum {getSum :: a} deriving (Eq, Ord)

instance Functor Identity where fmap f (Identity x) = Identity (f x)
instance Monad Identity where Identity x >>= f = f x
instance Ord a => Ord (Down a) where compare (Down x) (Down y) = compare y x
instance Num a => Semigroup (Sum a) where Sum x <> Sum y = Sum (x + y)
instance Num a => Monoid (Sum a) where mempty = Sum 0

instance Applicative Identity where
  pure = Identity
  Identity f <*> Identity x = Identity (f x)

subtract :: Num a => a -> a -> a
subtract y x = x - y

even, odd :: Integral a => a -> Bool
even n = n `mod` 2 == 0
odd n = n `mod` 2 /= 0

fromIntegral :: (Integral a, Num b) => a -> b
fromIntegral n = fromInteger (toInteger n)

(^) :: (Num a, Integral b) => a -> b -> a
x ^ n
  | n < 0 = partial "the exponent of `^` is negative"
  | areWhole [x] = power x (toInteger n)
  | otherwise = uninterpreted "^" (x, n)

power :: Num a => a -> Integer -> a
power x n = if n <= 0 then 1 else x * power x (n - 1)

gcd, lcm, euclid :: Integral a => a -> a -> a
gcd x y = euclid (abs x) (abs y)
euclid x y = if y == 0 then x else euclid y (x `rem` y)
lcm x y = if y == 0 || x == 0 then 0 else abs ((x `quot` gcd x y) * y)

ord :: Char -> Int
ord = fromEnum

chr :: Int -> Char
chr = toEnum

isDigit :: Char -> Bool
isDigit c = '0' <= c && c <= '9'

read :: String -> a
read text = case uninterpreted "readMaybe" text of
  Just value -> value
  Nothing -> partial "`read` cannot parse its argument"

errorWithoutStackTrace :: String -> a
errorWithoutStackTrace = error

comparing :: Ord b => (a -> b) -> a -> a -> Ordering
comparing key x y = compare (key x) (key y)

clamp :: Ord a => (a, a) -> a -> a
clamp (low, high) x = min high (max x low)

bool :: a -> a -> Bool -> a
bool no yes test = if test then yes else no

asTypeOf :: a -> a -> a
asTypeOf x _ = x

until :: (a -> Bool) -> (a -> a) -> a -> a
until done step x = if done x then x else until done step (step x)

fix :: (a -> a) -> a
fix f = f (fix f)

on :: (b -> b -> c) -> (a -> b) -> a -> a -> c
on combine key x y = combine (key x) (key y)

(&) :: a -> (a -> b) -> b
x & f = f x

(>>>) :: (a -> b) -> (b -> c) -> a -> c
f >>> g = g . f

(<<<) :: (b -> c) -> (a -> b) -> a -> c
g <<< f = g . f

(&&&) :: (a -> b) -> (a -> c) -> a -> (b, c)
(f &&& g) x = (f x, g x)

(***) :: (a -> b) -> (c -> d) -> (a, c) -> (b, d)
(f *** g) pair = (f (fst pair), g (snd pair))

class Bifunctor p where
  bimap :: (a -> b) -> (c -> d) -> p a c -> p b d
  first :: (a -> b) -> p a c -> p b c
  second :: (c -> d) -> p a c -> p a d
  bimap f g x = first f (second g x)
  first f = bimap f id
  second = bimap id

instance Bifunctor Tuple2 where bimap = (***)
instance Bifunctor Either where bimap f g = either (Left . f) (Right . g)

(<&>) :: Functor f => f a -> (a -> b) -> f b
m <&> f = fmap f m

($>) :: Functor f => f a -> b -> f b
m $> x = x <$ m

void :: Functor f => f a -> f ()
void m = () <$ m

curry :: ((a, b) -> c) -> a -> b -> c
curry f x y = f (x, y)

uncurry :: (a -> b -> c) -> (a, b) -> c
uncurry f pair = f (fst pair) (snd pair)

swap :: (a, b) -> (b, a)
swap (x, y) = (y, x)

maybe :: b -> (a -> b) -> Maybe a -> b
maybe absent _ Nothing = absent
maybe _ present (Just x) = present x

isJust, isNothing :: Maybe a -> Bool
isJust = maybe False (const True)
isNothing = maybe True (const False)

fromJust :: Maybe a -> a
fromJust = maybe (partial "`fromJust` is given `Nothing`") id

fromMaybe :: a -> Maybe a -> a
fromMaybe absent = maybe absent id

maybeToList :: Maybe a -> [a]
maybeToList = maybe [] (\x -> [x])

listToMaybe :: [a] -> Maybe a
listToMaybe [] = Nothing
listToMaybe (x : _) = Just x

mapMaybe :: (a -> Maybe b) -> [a] -> [b]
mapMaybe _ [] = []
mapMaybe f (x : xs) = case f x of
  Nothing -> mapMaybe f xs
  Just y -> y : mapMaybe f xs

catMaybes :: [Maybe a] -> [a]
catMaybes = mapMaybe id

either :: (a -> c) -> (b -> c) -> Either a b -> c
either f _ (Left x) = f x
either _ g (Right y) = g y

isLeft, isRight :: Either a b -> Bool
isLeft = either (const True) (const False)
isRight = either (const False) (const True)

fromLeft :: a -> Either a b -> a
fromLeft other = either id (const other)

fromRight :: b -> Either a b -> b
fromRight other = either (const other) id

lefts :: [Either a b] -> [a]
lefts = mapMaybe (either Just (const Nothing))

rights :: [Either a b] -> [b]
rights = mapMaybe (either (const Nothing) Just)

partitionEithers :: [Either a b] -> ([a], [b])
partitionEithers xs = xs `seq` (lefts xs, rights xs)
