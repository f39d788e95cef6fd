-- Functions on lists, each written with the recursion that is easiest to reason about.
module Interlock.List where

import Interlock.Base
import Interlock.Data

infixl 9 !!, !?
infix 5 \\

head, last :: [a] -> a
head [] = partial "`head` is given an empty list"
head (x : _) = x
last [] = partial "`last` is given an empty list"
last (x : xs) = lastOr x xs

lastOr :: a -> [a] -> a
lastOr x [] = x
lastOr _ (y : ys) = lastOr y ys

tail, init :: [a] -> [a]
tail [] = partial "`tail` is given an empty list"
tail (_ : xs) = xs
init [] = partial "`init` is given an empty list"
init (x : xs) = initFrom x xs

{- CONTRACT initFrom :: Ok -> xs:Ok -> {r | lengthList r == lengthList xs} -}
initFrom :: a -> [a] -> [a]
initFrom _ [] = []
initFrom x (y : ys) = x : initFrom y ys

uncons :: [a] -> Maybe (a, [a])
uncons [] = Nothing
uncons (x : xs) = Just (x, xs)

unsnoc :: [a] -> Maybe ([a], a)
unsnoc [] = Nothing
unsnoc (x : xs) = Just (initFrom x xs, lastOr x xs)

singleton :: a -> [a]
singleton x = [x]

nullList :: [a] -> Bool
nullList [] = True
nullList _ = False

(!?) :: [a] -> Int -> Maybe a
xs !? n = if n < 0 then Nothing else listToMaybe (drop n xs)

(!!) :: [a] -> Int -> a
xs !! n = fromMaybe (partial "the index of `!!` is out of range") (xs !? n)

{- CONTRACT reverse :: xs:Ok -> {r | lengthList r == lengthList xs} -}
reverse :: [a] -> [a]
reverse [] = []
reverse (x : xs) = reverse xs ++ [x]

{- CONTRACT take :: n:Ok -> xs:Ok -> {r | lengthList r == max 0 (min n (lengthList xs))} -}
take :: Int -> [a] -> [a]
take n _ | n <= 0 = []
take _ [] = []
take n (x : xs) = x : take (n - 1) xs

{- CONTRACT drop :: n:Ok -> xs:Ok -> {r | lengthList r == max 0 (lengthList xs - max 0 n)} -}
drop :: Int -> [a] -> [a]
drop n xs | n <= 0 = xs
drop _ [] = []
drop n (_ : xs) = drop (n - 1) xs

splitAt :: Int -> [a] -> ([a], [a])
splitAt n xs = if n <= 0 then ([], xs) else xs `seq` (take n xs, drop n xs)

{- CONTRACT takeWhile :: (Ok -> Ok) -> xs:Ok -> {r | lengthList r <= lengthList xs} -}
takeWhile :: (a -> Bool) -> [a] -> [a]
takeWhile _ [] = []
takeWhile keep (x : xs) = if keep x then x : takeWhile keep xs else []

{- CONTRACT dropWhile :: (Ok -> Ok) -> xs:Ok -> {r | lengthList r <= lengthList xs} -}
dropWhile :: (a -> Bool) -> [a] -> [a]
dropWhile _ [] = []
dropWhile skip (x : xs) = if skip x then dropWhile skip xs else x : xs

span, break, partition :: (a -> Bool) -> [a] -> ([a], [a])
span test xs = takeWhile test xs `seq` (takeWhile test xs, dropWhile test xs)
break test = span (not . test)
partition test xs = takeWhile test xs `seq` (filter test xs, filter (not . test) xs)

{- CONTRACT replicate :: n:Ok -> Ok -> {r | lengthList r == max 0 n} -}
replicate :: Int -> a -> [a]
replicate n x = if n <= 0 then [] else x : replicate (n - 1) x

repeat :: a -> [a]
repeat x = x : repeat x

iterate :: (a -> a) -> a -> [a]
iterate step x = x : iterate step (step x)

cycle :: [a] -> [a]
cycle [] = partial "`cycle` is given an empty list"
cycle xs = xs ++ cycle xs

unfoldr :: (b -> Maybe (a, b)) -> b -> [a]
unfoldr step seed = case step seed of
  Nothing -> []
  Just (x, next) -> x : unfoldr step next

foldrList :: (a -> b -> b) -> b -> [a] -> b
foldrList _ end [] = end
foldrList step end (x : xs) = step x (foldrList step end xs)

foldlList, foldlStrict :: (b -> a -> b) -> b -> [a] -> b
foldlList _ soFar [] = soFar
foldlList step soFar (x : xs) = foldlList step (step soFar x) xs
foldlStrict _ soFar [] = soFar
foldlStrict step soFar (x : xs) = soFar `seq` foldlStrict step (step soFar x) xs

scanl :: (b -> a -> b) -> b -> [a] -> [b]
scanl step soFar xs = soFar : case xs of
  [] -> []
  x : rest -> scanl step (step soFar x) rest

-- These fold from the right, which gives the same as base's only for whole numbers.
sumList, productList :: Num a => [a] -> a
sumList [] = 0
sumList (x : xs) = x + sumList xs
productList [] = 1
productList (x : xs) = x * productList xs

maximumFrom, minimumFrom :: Ord a => a -> [a] -> a
maximumFrom x [] = x
maximumFrom x (y : ys) = max x (maximumFrom y ys)
minimumFrom x [] = x
minimumFrom x (y : ys) = min x (minimumFrom y ys)

allList, anyList :: (a -> Bool) -> [a] -> Bool
allList _ [] = True
allList test (x : xs) = test x && allList test xs
anyList _ [] = False
anyList test (x : xs) = test x || anyList test xs

elemList :: Eq a => a -> [a] -> Bool
elemList _ [] = False
elemList x (y : ys) = x == y || elemList x ys

lookup :: Eq k => k -> [(k, v)] -> Maybe v
lookup _ [] = Nothing
lookup key ((k, v) : rest) = if key == k then Just v else lookup key rest

findIndex :: (a -> Bool) -> [a] -> Maybe Int
findIndex test xs = if anyList test xs then Just (lengthList (takeWhile (not . test) xs)) else Nothing

elemIndex :: Eq a => a -> [a] -> Maybe Int
elemIndex x = findIndex (x ==)

{- CONTRACT zipWith :: (Ok -> Ok -> Ok) -> xs:Ok -> ys:Ok -> {r | lengthList r == min (lengthList xs) (lengthList ys)} -}
zipWith :: (a -> b -> c) -> [a] -> [b] -> [c]
zipWith f (x : xs) (y : ys) = f x y : zipWith f xs ys
zipWith _ _ _ = []

zip :: [a] -> [b] -> [(a, b)]
zip = zipWith (\x y -> (x, y))

zip3 :: [a] -> [b] -> [c] -> [(a, b, c)]
zip3 = zipWith3 (\x y z -> (x, y, z))

zipWith3 :: (a -> b -> c -> d) -> [a] -> [b] -> [c] -> [d]
zipWith3 f xs ys zs = zipWith id (zipWith f xs ys) zs

unzip :: [(a, b)] -> ([a], [b])
unzip pairs = pairs `seq` (map fst pairs, map snd pairs)

intersperse :: a -> [a] -> [a]
intersperse _ [] = []
intersperse gap (x : xs) = x : concatMapList (\y -> [gap, y]) xs

intercalate :: [a] -> [[a]] -> [a]
intercalate gap parts = concatMapList id (intersperse gap parts)

unwords, unlines :: [String] -> String
unwords = intercalate " "
unlines = concatMapList (++ "\n")

isPrefixOf, isSuffixOf, isInfixOf :: Eq a => [a] -> [a] -> Bool
isPrefixOf [] _ = True
isPrefixOf _ [] = False
isPrefixOf (x : xs) (y : ys) = x == y && isPrefixOf xs ys
isSuffixOf xs ys = isPrefixOf (reverse xs) (reverse ys)
isInfixOf xs ys = anyList (isPrefixOf xs) (tails ys)

tails :: [a] -> [[a]]
tails xs = xs : case xs of
  [] -> []
  _ : rest -> tails rest

delete :: Eq a => a -> [a] -> [a]
delete = deleteBy (==)

deleteBy :: (a -> a -> Bool) -> a -> [a] -> [a]
deleteBy _ _ [] = []
deleteBy equal x (y : ys) = if equal x y then ys else y : deleteBy equal x ys

(\\), union, intersect :: Eq a => [a] -> [a] -> [a]
xs \\ ys = foldlList (flip delete) xs ys
union xs ys = xs ++ (nub ys \\ xs)
intersect xs ys = filter (\x -> elemList x ys) xs

nub :: Eq a => [a] -> [a]
nub [] = []
nub (x : xs) = x : filter (not . (x ==)) (nub xs)

-- The test need not be transitive, so only what is kept can rule out a later element.
nubBy :: (a -> a -> Bool) -> [a] -> [a]
nubBy equal = unlike equal []

unlike :: (a -> a -> Bool) -> [a] -> [a] -> [a]
unlike _ _ [] = []
unlike equal kept (x : xs)
  | anyList (`equal` x) kept = unlike equal kept xs
  | otherwise = x : unlike equal (x : kept) xs

insert :: Ord a => a -> [a] -> [a]
insert = insertBy compare

{- CONTRACT insertBy :: (Ok -> Ok -> Ok) -> Ok -> xs:Ok -> {r | lengthList r == lengthList xs + 1} -}
insertBy :: (a -> a -> Ordering) -> a -> [a] -> [a]
insertBy _ x [] = [x]
insertBy order x (y : ys) = case order x y of
  GT -> y : insertBy order x ys
  _ -> x : y : ys

sort :: Ord a => [a] -> [a]
sort = sortBy compare

sortOn :: Ord b => (a -> b) -> [a] -> [a]
sortOn key = sortBy (comparing key)

{- CONTRACT sortBy :: (Ok -> Ok -> Ok) -> xs:Ok -> {r | lengthList r == lengthList xs} -}
sortBy :: (a -> a -> Ordering) -> [a] -> [a]
sortBy _ [] = []
sortBy order (x : xs) = insertBy order x (sortBy order xs)

genericLength :: Num n => [a] -> n
genericLength xs = fromIntegral (lengthList xs)
