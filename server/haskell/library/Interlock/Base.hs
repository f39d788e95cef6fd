{-# LANGUAGE BangPatterns, EmptyDataDeriving, FunctionalDependencies #-}
-- The built-in types, the classes that syntax needs, and the primitives of the evaluator.
module Interlock.Base where

infixr 9 .
infixl 7 *, /, `div`, `mod`, `quot`, `rem`
infixl 6 +, -
infixr 6 <>
infixr 5 ++
infix 4 ==, /=, <, <=, >, >=
infixl 4 <$>, <$, <*>, <*, *>
infixr 3 &&
infixl 3 <|>
infixr 2 ||
infixl 1 >>=, >>
infixr 0 $, $!, `seq`

data Bool = False | True deriving (Eq, Ord, Enum, Bounded)
data Ordering = LT | EQ | GT deriving (Eq, Ord, Enum, Bounded)
data List a = Nil | Cons a (List a) deriving (Eq, Ord)
data Maybe a = Nothing | Just a deriving (Eq, Ord)
data Either a b = Left a | Right b deriving (Eq, Ord)
data Unit = Unit deriving (Eq, Ord, Enum, Bounded)
data Tuple2 a b = Tuple2 a b deriving (Eq, Ord)
data Tuple3 a b c = Tuple3 a b c deriving (Eq, Ord)
data Tuple4 a b c d = Tuple4 a b c d deriving (Eq, Ord)
data Tuple5 a b c d e = Tuple5 a b c d e deriving (Eq, Ord)
data Tuple6 a b c d e f = Tuple6 a b c d e f deriving (Eq, Ord)
data Tuple7 a b c d e f g = Tuple7 a b c d e f g deriving (Eq, Ord)
data Tuple8 a b c d e f g h = Tuple8 a b c d e f g h deriving (Eq, Ord)
data Tuple9 a b c d e f g h i = Tuple9 a b c d e f g h i deriving (Eq, Ord)
data Tuple10 a b c d e f g h i j = Tuple10 a b c d e f g h i j deriving (Eq, Ord)
data Tuple11 a b c d e f g h i j k = Tuple11 a b c d e f g h i j k deriving (Eq, Ord)
data Tuple12 a b c d e f g h i j k l = Tuple12 a b c d e f g h i j k l deriving (Eq, Ord)
data Tuple13 a b c d e f g h i j k l m = Tuple13 a b c d e f g h i j k l m deriving (Eq, Ord)
data Tuple14 a b c d e f g h i j k l m n = Tuple14 a b c d e f g h i j k l m n deriving (Eq, Ord)
data Tuple15 a b c d e f g h i j k l m n o = Tuple15 a b c d e f g h i j k l m n o deriving (Eq, Ord)

data Char deriving (Eq, Ord, Enum, Bounded)
data Int deriving (Eq, Ord, Enum, Bounded)
data Integer deriving (Eq, Ord, Enum)
data Word deriving (Eq, Ord, Enum, Bounded)
data Int8 deriving (Eq, Ord, Enum, Bounded)
data Int16 deriving (Eq, Ord, Enum, Bounded)
data Int32 deriving (Eq, Ord, Enum, Bounded)
data Int64 deriving (Eq, Ord, Enum, Bounded)
data Word8 deriving (Eq, Ord, Enum, Bounded)
data Word16 deriving (Eq, Ord, Enum, Bounded)
data Word32 deriving (Eq, Ord, Enum, Bounded)
data Word64 deriving (Eq, Ord, Enum, Bounded)
data Natural deriving (Eq, Ord, Enum)
data Double deriving (Eq, Ord)
data Float deriving (Eq, Ord)
data IO a

type String = [Char]
type FilePath = String
type ShowS = String -> String

foreign import prim "" seq :: a -> b -> b
-- The second, once all of the text is evaluated.
foreign import prim "" afterPrinting :: String -> a -> a
-- The second, though the real function may evaluate the first.
foreign import prim "" ignoring :: a -> b -> b
-- The first in a proof, and the second when running.
foreign import prim "" model :: a -> a -> a
foreign import prim "" error :: String -> a
foreign import prim "" coerce :: a -> b
-- Crashes, and blames the user's call with this reason.
foreign import prim "" partial :: String -> a
-- A deterministic function of which nothing is known but this name.
foreign import prim "" uninterpreted :: String -> a -> b
-- Whether the elements are of a type whose addition is associative and whose order is total.
foreign import prim "" areWhole :: [a] -> Bool
-- At a type whose values are told apart by their structure alone.
foreign import prim "" same :: a -> a -> Bool

-- Arithmetic at the type of the result, which may wrap or underflow.
foreign import prim "" addNumber :: a -> a -> a
foreign import prim "" subtractNumber :: a -> a -> a
foreign import prim "" multiplyNumber :: a -> a -> a
foreign import prim "" floorDivide :: a -> a -> a
foreign import prim "" floorRemainder :: a -> a -> a
foreign import prim "" convertNumber :: a -> b

-- The actions of IO and STM are sequenced alike.
foreign import prim "" returnAction :: a -> m a
foreign import prim "" bindAction :: m a -> (a -> m b) -> m b
-- Throws an exception in IO.
foreign import prim "" abort :: IO a
-- An effect that touches no TVar and may return anything.
foreign import prim "" arbitrary :: IO a
-- Runs the first action; if it throws, the second.
foreign import prim "" recover :: IO a -> IO a -> IO a

-- What `deriving` generates, a constructor at a time.
foreign import prim "" equalFields :: a -> a -> Bool
foreign import prim "" compareFields :: a -> a -> Ordering

foreign import prim "" lastValue :: a

enumToLast :: Enum a => a -> [a]
enumToLast x = enumFromTo x lastValue

derivedEqual :: a -> a -> Bool
derivedEqual x y = equalFields x y

derivedCompare :: a -> a -> Ordering
derivedCompare x y = compareFields x y

undefined :: a
undefined = partial "`undefined` is evaluated"

otherwise :: Bool
otherwise = True

not :: Bool -> Bool
not True = False
not False = True

(&&), (||) :: Bool -> Bool -> Bool
True && b = b
False && _ = False
True || _ = True
False || b = b

id :: a -> a
id x = x

const :: a -> b -> a
const x _ = x

(.) :: (b -> c) -> (a -> b) -> a -> c
(.) f g = \x -> f (g x)

flip :: (a -> b -> c) -> b -> a -> c
flip f y x = f x y

($), ($!) :: (a -> b) -> a -> b
f $ x = f x
f $! x = x `seq` f x

fst :: (a, b) -> a
fst (x, _) = x

snd :: (a, b) -> b
snd (_, y) = y

class Eq a where
  (==), (/=) :: a -> a -> Bool
  x == y = not (x /= y)
  x /= y = not (x == y)

class Eq a => Ord a where
  compare :: a -> a -> Ordering
  (<), (<=), (>), (>=) :: a -> a -> Bool
  max, min :: a -> a -> a
  compare x y
    | x == y = EQ
    | x <= y = LT
    | otherwise = GT
  x < y = case compare x y of { LT -> True; _ -> False }
  x <= y = case compare x y of { GT -> False; _ -> True }
  x > y = case compare x y of { GT -> True; _ -> False }
  x >= y = case compare x y of { LT -> False; _ -> True }
  max x y = if x <= y then y else x
  min x y = if x <= y then x else y

class Bounded a where
  minBound, maxBound :: a

class Enum a where
  succ, pred :: a -> a
  toEnum :: Int -> a
  fromEnum :: a -> Int
  enumFrom :: a -> [a]
  enumFromTo, enumFromThen :: a -> a -> [a]
  enumFromThenTo :: a -> a -> a -> [a]
  succ x = toEnum (fromEnum x + 1)
  pred x = toEnum (fromEnum x - 1)
  enumFrom x = map toEnum (countFrom (fromEnum x))
  enumFromTo x y = map toEnum (range (fromEnum x) (fromEnum y))
  enumFromThen x y = uninterpreted "enumFromThen" (x, y)
  enumFromThenTo x y z = map toEnum (rangeBy (fromEnum y - fromEnum x) (fromEnum x) (fromEnum z))

countFrom :: Num a => a -> [a]
countFrom n = n `seq` (n : countFrom (n + 1))

range :: (Ord a, Num a) => a -> a -> [a]
range low high = if low > high then [] else low : range (low + 1) high

rangeBy :: Int -> Int -> Int -> [Int]
rangeBy step from to
  | if step >= 0 then from > to else from < to = []
  | otherwise = from : rangeBy step (from + step) to

-- The defaults of the numeric classes are those of the primitive types.
class Num a where
  (+), (-), (*) :: a -> a -> a
  negate, abs, signum :: a -> a
  fromInteger :: Integer -> a
  (+) = addNumber
  (*) = multiplyNumber
  x - y = if areWhole [x] then subtractNumber x y else x + negate y
  negate x = 0 - x
  abs x = if x < 0 then negate x else x
  signum x = if x < 0 then negate 1 else if x == 0 then 0 else 1
  fromInteger = convertNumber

class (Num a, Ord a) => Real a

class (Real a, Enum a) => Integral a where
  div, mod, quot, rem :: a -> a -> a
  divMod, quotRem :: a -> a -> (a, a)
  toInteger :: a -> Integer
  div = floorDivide
  mod = floorRemainder
  quot x y = if rem x y == mod x y then div x y else div x y + 1
  rem x y = let r = mod x y in if r /= 0 && (x < 0) /= (y < 0) then r - y else r
  divMod x y = let !q = div x y in (q, mod x y)
  quotRem x y = let !q = quot x y in (q, rem x y)
  toInteger = convertNumber

class Num a => Fractional a where
  (/) :: a -> a -> a
  recip :: a -> a

instance Num Int
instance Integral Int
instance Num Integer
instance Integral Integer
instance Num Natural
instance Integral Natural
instance Num Word
instance Integral Word
instance Num Int8
instance Integral Int8
instance Num Int16
instance Integral Int16
instance Num Int32
instance Integral Int32
instance Num Int64
instance Integral Int64
instance Num Word8
instance Integral Word8
instance Num Word16
instance Integral Word16
instance Num Word32
instance Integral Word32
instance Num Word64
instance Integral Word64

instance Num Double where
  (-) = subtractNumber
  negate = uninterpreted "negate"
  abs = uninterpreted "abs"
  signum = uninterpreted "signum"

instance Num Float where
  (-) = subtractNumber
  negate = uninterpreted "negate"
  abs = uninterpreted "abs"
  signum = uninterpreted "signum"

class Show a where
  show :: a -> String
  showsPrec :: Int -> a -> ShowS
  show x = showsPrec 0 x ""
  showsPrec _ x rest = show x ++ rest

class IsString a where
  fromString :: String -> a

instance IsString [Char] where
  fromString text = text

class ListLiteral l e | l -> e where
  fromListLiteral :: [e] -> l

instance ListLiteral [a] a where
  fromListLiteral xs = xs

class Semigroup a where
  (<>) :: a -> a -> a

class Semigroup a => Monoid a where
  mempty :: a
  mappend :: a -> a -> a
  mconcat :: [a] -> a
  mappend = (<>)
  mconcat [] = mempty
  mconcat (x : xs) = x <> mconcat xs

instance Semigroup [a] where (<>) = (++)
instance Monoid [a] where mempty = []
instance Semigroup () where _ <> _ = ()
instance Monoid () where mempty = ()
instance Monoid Ordering where mempty = EQ
instance Semigroup a => Monoid (Maybe a) where mempty = Nothing
instance (Monoid a, Monoid b) => Monoid (a, b) where mempty = (mempty, mempty)

instance Semigroup Ordering where
  EQ <> second = second
  first <> _ = first

instance Semigroup a => Semigroup (Maybe a) where
  Nothing <> b = b
  a <> Nothing = a
  Just a <> Just b = Just (a <> b)

instance (Semigroup a, Semigroup b) => Semigroup (a, b) where
  (a, b) <> (c, d) = (a <> c, b <> d)

class Functor f where
  fmap :: (a -> b) -> f a -> f b
  (<$) :: a -> f b -> f a
  x <$ m = fmap (const x) m

class Functor f => Applicative f where
  pure :: a -> f a
  (<*>) :: f (a -> b) -> f a -> f b
  liftA2 :: (a -> b -> c) -> f a -> f b -> f c
  (*>) :: f a -> f b -> f b
  (<*) :: f a -> f b -> f a
  f <*> x = liftA2 id f x
  liftA2 f a b = fmap f a <*> b
  a *> b = (id <$ a) <*> b
  a <* b = liftA2 const a b

class Applicative m => Monad m where
  (>>=) :: m a -> (a -> m b) -> m b
  (>>) :: m a -> m b -> m b
  return :: a -> m a
  a >> b = a >>= \_ -> b
  return = pure

class Monad m => MonadFail m where
  fail :: String -> m a

class Applicative f => Alternative f where
  empty :: f a
  (<|>) :: f a -> f a -> f a

(<$>) :: Functor f => (a -> b) -> f a -> f b
f <$> m = fmap f m

instance Functor IO where
  fmap f m = bindAction m (\x -> returnAction (f x))

instance Applicative IO where
  pure = returnAction
  f <*> m = bindAction f (\g -> bindAction m (\x -> returnAction (g x)))
  a *> b = bindAction a (\_ -> b)

instance Semigroup a => Semigroup (IO a) where (<>) = liftA2 (<>)
instance Monoid a => Monoid (IO a) where mempty = pure mempty
instance Monad IO where (>>=) = bindAction
instance MonadFail IO where fail text = ignoring text abort

instance Alternative IO where
  empty = abort
  (<|>) = recover

instance Functor Maybe where
  fmap _ Nothing = Nothing
  fmap f (Just x) = Just (f x)

instance Applicative Maybe where
  pure = Just
  Nothing <*> _ = Nothing
  Just f <*> m = fmap f m

instance Monad Maybe where
  Nothing >>= _ = Nothing
  Just x >>= f = f x

instance MonadFail Maybe where fail _ = Nothing

instance Alternative Maybe where
  empty = Nothing
  Nothing <|> second = second
  first <|> _ = first

instance Functor (Either e) where
  fmap _ (Left e) = Left e
  fmap f (Right x) = Right (f x)

instance Applicative (Either e) where
  pure = Right
  Left e <*> _ = Left e
  Right f <*> m = fmap f m

instance Monad (Either e) where
  Left e >>= _ = Left e
  Right x >>= f = f x

instance Functor (Tuple2 a) where
  fmap f (a, x) = (a, f x)

instance Functor ((->) r) where fmap = (.)

instance Applicative ((->) r) where
  pure = const
  f <*> g = \r -> f r (g r)

instance Monad ((->) r) where
  m >>= f = \r -> f (m r) r

instance Functor [] where fmap = map

instance Applicative [] where
  pure x = [x]
  fs <*> xs = concatMapList (\f -> map f xs) fs

instance Monad [] where
  xs >>= f = concatMapList f xs

instance MonadFail [] where fail _ = []

instance Alternative [] where
  empty = []
  (<|>) = (++)

-- The contracts of the library are facts for later proofs. The tests prove each one.
{- CONTRACT lengthList :: Ok -> {r | r >= 0} -}
lengthList :: [a] -> Int
lengthList [] = 0
lengthList (_ : xs) = 1 + lengthList xs

{- CONTRACT (++) :: xs:Ok -> ys:Ok -> {r | lengthList r == lengthList xs + lengthList ys} -}
(++) :: [a] -> [a] -> [a]
[] ++ ys = ys
(x : xs) ++ ys = x : (xs ++ ys)

{- CONTRACT map :: (Ok -> Ok) -> xs:Ok -> {r | lengthList r == lengthList xs} -}
map :: (a -> b) -> [a] -> [b]
map _ [] = []
map f (x : xs) = f x : map f xs

{- CONTRACT filter :: (Ok -> Ok) -> xs:Ok -> {r | lengthList r <= lengthList xs} -}
filter :: (a -> Bool) -> [a] -> [a]
filter _ [] = []
filter keep (x : xs) = if keep x then x : filter keep xs else filter keep xs

concatMapList :: (a -> [b]) -> [a] -> [b]
concatMapList _ [] = []
concatMapList f (x : xs) = f x ++ concatMapList f xs
