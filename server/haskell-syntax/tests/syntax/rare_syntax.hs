-- Unusual forms that must parse. It is no program: nothing here is in scope or well typed.
{-# LANGUAGE Arrows, TemplateHaskell, QuasiQuotes, MagicHash, UnboxedTuples, UnboxedSums, TransformListComp, PatternSynonyms, ImplicitParams, OverloadedRecordDot, LambdaCase, BlockArguments #-}
module T {-# DEPRECATED "x" #-} (type (~>), (!), (.), pattern (:>), T((:+), f), (-), module X, (~), (#.)) where
import Prelude hiding ((!), (.), (-), (%), (@))
import A (T (type B), (<|),)
a1 = proc x -> do { y <- f -< x+1; (| untilA (g -< y) (h -< x) |); rec { z <- g -<< y }; returnA -< y }
a2 = [x | x <- xs, then sortWith by x, then group by y using f, then take 5]
a3 (# a | #) = (# | b #)
a4 (# #) = (#,#) 1 2
a5 = let ?x = 1 in ?x
a6 = [|| $$x ||]
a7 = '(:) ''[] ''() '(+) ''(,) ''(->)
a8 (view -> Just x) R{f = g . h -> y} [(\z -> z) -> w] = 1
a9 = case x of { _ | Just y <- z, y -> 1 | otherwise -> 2 }
b1 = do { let { a = 1 }; b }
b2 = do let a = 1
        b
   where b = 1
b3 = let in 1
b4 = (subtract 1 . negate) (`div` 2) (\x -> x) (if a then b else c)
b5 :: (forall a. Eq a => a) -> Proxy '[ 'A, 'B ] -> Proxy '( a, b ) -> Proxy "x" -> a `Either` b
b6 = f $ do
    a
  `catch` g
b7 = x where {}
b8 = if a then do
  b
  else do
  c
b9 = do
  (x :: Int) <- a
  y :: Maybe Int <- b
  !z <- c
  ~(p, q) <- d
  -1 <- e
  Foo{..} <- f
  (+) <- g
  let !u = 1; (v, w) = 2; n :: Int; n = 1
  pure ()
  ;
data a + b = L a | a `R` b
data (f :.: g) a = C (f (g a))
data E
data F = (:|) Int Int | F {} | Int :% !Int | F2 ! Int
data G a where { G :: forall a. (Eq a) => { x :: a } -> G a } deriving (Show)
newtype N = N { un :: forall a. a -> a } deriving newtype Eq deriving anyclass (Ord)
class a ~ b => a :~ b
class (a :: k) <= b where { (<==) :: a; infix 4 <== }
class C a where
  {-# MINIMAL f | g #-}
  type T a :: *
  type instance T a = Int
  data family D a
  type family U a
  f, g :: a
instance forall a. (Eq a, forall b. Eq (f b)) => Eq (T a)
instance C ((->) r) where
  (<*>) f g x = 1
  f <*> g = 1
  (==) :: a
  data D a = A | B deriving Eq
type family F (a :: k) :: k where
  forall a. F @k a = a
type a ~> b = forall x. a x -> b x
type (~>) a b = a
type X = () :: Constraint
deriving instance Eq a => Eq (T a)
deriving newtype instance Eq T
default (Int, Double)
default ()
foreign import capi "math.h value M_PI" pi' :: Double
foreign import ccall "&foo" safe :: Ptr ()
foreign export ccall foo :: Int
pattern P{a, b} = (a, b)
pattern x :| y <- (x, y) where
  x :| y = (x, y)
pattern A, B :: T
{-# RULES "x" forall x. f x = x #-}
x - y = 1
x ! y = 1
x . y = 1
(!) a b = 1
(x `f` y) z = 1
_ = 1
_f = 1
c1 = a.b.c (f x).y M.z.w
c2 = forall + family + role + as + hiding + qualified + export + stock + via
c3 = \ ~(a, b) !c _ -> a
c4 = [a..b] ++ [A .. B] ++ [1..] ++ [x|y<-z|]
c5 = f \case
  A -> 1
c6 = do
  case x of
   A -> 1
  y
c7 = x :: Int
 where x = 1
c8 = (do a; b) <|> (let x = 1 in x) :: T
c9 = case a of
  A | b -> 1
    where b = 1
  B -> 2
$(foo)
foo ''X [a, b] $ do x
fmap concat . forM [1..3] $ \n -> [d| a = 1 |]
d1 = [d|
  a = 1
  b = 2
  |]
d2 = [t| forall a. a |] [p| (a, b) |]
d3 = 1.0## + 2## + -1# + "a"# + f -1#
d4 x = let y | x = 1
             | otherwise = 2 in y
d5 = [if | a -> 1 | b -> 2, 3]
d6 = f @_ @(Maybe a) @'[] @"x" @3
d7 = do
  if a then b else c
  if a
    then b
    else c
d8 = do
  a
  let b = 1
  in c
