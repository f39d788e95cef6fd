-- Finite maps. Each operation is said twice: key by key, for proofs about any map, and on a list
-- of entries, for running on small ones. The tests hold both to what GHC does.
module Interlock.Map where

import Interlock.Base hiding (empty, filter, map)
import qualified Interlock.Base as Base
import Interlock.Data hiding (mapMaybe)
import qualified Interlock.Data as Data
import Interlock.Foldable (Foldable (allOf), Traversable (..), collect)
import qualified Interlock.Foldable as Foldable
import Interlock.List (allList, foldlList, foldlStrict, foldrList, reverse, sortOn, zip)

infixl 9 !, !?, \\
infixl 1 `suchThat`

-- In no order, and with no key twice.
data Map k v = Entries [(k, v)]

-- The value, with a fact that holds of it.
foreign import prim "" suchThat :: a -> (a -> Bool) -> a
-- A fact that is stated only for proofs that look at a map as a list.
foreign import prim "" inDetail :: Bool -> Bool
-- Equality of keys, at a type whose instances are known to agree with it.
foreign import prim "" sameKey :: k -> k -> Bool
-- The map that answers each key in this way.
foreign import prim "" table :: (k -> Maybe v) -> Map k v
foreign import prim "" tableLookup :: k -> Map k v -> Maybe v
foreign import prim "" tableSize :: Map k v -> Int
-- The keys in order and their values, and those of them below and above a key.
foreign import prim "" tableKeys :: Map k v -> [k]
foreign import prim "" tableValues :: Map k v -> [v]
foreign import prim "" keysAround :: k -> Map k v -> ([k], [k])
foreign import prim "" valuesAround :: k -> Map k v -> ([v], [v])

entries, sorted :: Map k v -> [(k, v)]
entries (Entries held) = held
sorted = sortOn fst . entries

-- That `m` is `around` with this at the key.
splitsAs :: k -> Maybe v -> Map k v -> Map k v -> Bool
splitsAs key value around m =
  same (tableKeys m) (between (keysAround key around) (key <$ value))
    && same (tableValues m) (between (valuesAround key around) value)

between :: ([a], [a]) -> Maybe a -> [a]
between (below, above) middle = below ++ maybe above (: above) middle

lookup :: k -> Map k v -> Maybe v
lookup key m = key `seq` model
  (tableLookup key m `suchThat` \found -> inDetail (splitsAs key found m m))
  (foldrList (\(k, v) rest -> if sameKey key k then Just v else rest) Nothing (entries m))

size :: Map k v -> Int
size m = model (tableSize m) (lengthList (entries m))

keys :: Map k v -> [k]
keys m = model (tableKeys m `suchThat` \ks -> lengthList ks == size m) (Base.map fst (sorted m))

elems :: Map k v -> [v]
elems m = model (tableValues m `suchThat` \vs -> lengthList vs == size m) (Base.map snd (sorted m))

toList, assocs, toAscList, toDescList :: Map k v -> [(k, v)]
toList m = model (zip (keys m) (elems m)) (sorted m)
assocs = toList
toAscList = toList
toDescList = reverse . toList

empty :: Map k v
empty = model
  (table (const Nothing) `suchThat` \m ->
    size m == 0 && inDetail (same (tableKeys m) [] && same (tableValues m) []))
  (Entries [])

-- Gives one key this value, or none.
assign :: k -> Maybe v -> Map k v -> Map k v
assign key value m = key `seq` m `seq` value `seq` model
  (table (\k -> if sameKey k key then value else tableLookup k m) `suchThat` \new ->
    size new == size m - count (lookup key m) + count value && inDetail (splitsAs key value m new))
  (Entries (maybe others (\v -> (key, v) : others) value))
  where
    count held = if isJust held then 1 else 0 :: Int
    others = Base.filter (\(k, _) -> not (sameKey k key)) (entries m)

mapMaybeWithKey :: (k -> v -> Maybe w) -> Map k v -> Map k w
mapMaybeWithKey f m = m `seq` model
  (table (\k -> tableLookup k m >>= f k) `suchThat` \new -> size new <= size m)
  (let kept = Data.mapMaybe (\(k, v) -> fmap (\w -> (k, w)) (f k v)) (entries m)
    in lengthList kept `seq` Entries kept)

mapWithKey :: (k -> v -> w) -> Map k v -> Map k w
mapWithKey f m = mapMaybeWithKey (\k v -> Just (f k v)) m `suchThat` \new ->
  size new == size m && inDetail (same (tableKeys new) (tableKeys m))

map :: (v -> w) -> Map k v -> Map k w
map f m = mapWithKey (const f) m `suchThat` \new ->
  inDetail (same (tableValues new) (Base.map f (tableValues m)))

filterWithKey :: (k -> v -> Bool) -> Map k v -> Map k v
filterWithKey keep m = keeping keep `suchThat` \new ->
  size new + size (keeping (\k v -> not (keep k v))) == size m
  where
    keeping test = mapMaybeWithKey (\k v -> if test k v then Just v else Nothing) m

filter :: (v -> Bool) -> Map k v -> Map k v
filter keep m = filterWithKey (const keep) m `suchThat` \new ->
  inDetail (same (tableValues new) (Base.filter keep (tableValues m)))

unionWithKey :: (k -> v -> v -> v) -> Map k v -> Map k v -> Map k v
unionWithKey f left right = left `seq` right `seq` model
  (table (\k -> merge k (tableLookup k left) (tableLookup k right)) `suchThat` \new ->
    size new == size left + size (difference right left)
      && size new == size right + size (difference left right))
  (foldlStrict (\m (k, v) -> assign k (merge k (lookup k m) (Just v)) m) left (entries right))
  where
    merge k (Just a) (Just b) = Just (f k a b)
    merge _ a b = a <|> b

null :: Map k v -> Bool
null m = size m == 0

member, notMember :: k -> Map k v -> Bool
member key m = isJust (lookup key m)
notMember key m = isNothing (lookup key m)

(!) :: Map k v -> k -> v
m ! key = findWithDefault (partial "the key given to `!` is not in the map") key m

(!?) :: Map k v -> k -> Maybe v
m !? key = lookup key m

findWithDefault, lookupDefault :: v -> k -> Map k v -> v
findWithDefault absent key m = fromMaybe absent (lookup key m)
lookupDefault = findWithDefault

singleton :: k -> v -> Map k v
singleton key value = insert key value empty

insert :: k -> v -> Map k v -> Map k v
insert key value = assign key (Just value)

delete :: k -> Map k v -> Map k v
delete key = assign key Nothing

alter :: (Maybe v -> Maybe v) -> k -> Map k v -> Map k v
alter change key m = assign key (change (lookup key m)) m

alterF :: Functor f => (Maybe v -> f (Maybe v)) -> k -> Map k v -> f (Map k v)
alterF change key m = fmap (\value -> assign key value m) (change (lookup key m))

insertWith :: (v -> v -> v) -> k -> v -> Map k v -> Map k v
insertWith combine key new = alter (Just . maybe new (combine new)) key

adjust :: (v -> v) -> k -> Map k v -> Map k v
adjust change = alter (fmap change)

update :: (v -> Maybe v) -> k -> Map k v -> Map k v
update change = alter (>>= change)

insertLookupWithKey :: (k -> v -> v -> v) -> k -> v -> Map k v -> (Maybe v, Map k v)
insertLookupWithKey combine key new m = (lookup key m, insertWith (combine key) key new m)

fromList :: [(k, v)] -> Map k v
fromList = fromListWith const

fromListWith :: (v -> v -> v) -> [(k, v)] -> Map k v
fromListWith combine = foldlStrict (\m (k, v) -> insertWith combine k v m) empty

mapMaybe :: (v -> Maybe w) -> Map k v -> Map k w
mapMaybe f = mapMaybeWithKey (const f)

partition :: (v -> Bool) -> Map k v -> (Map k v, Map k v)
partition test m = (filter test m, filter (not . test) m)

partitionWithKey :: (k -> v -> Bool) -> Map k v -> (Map k v, Map k v)
partitionWithKey test m = (filterWithKey test m, filterWithKey (\k v -> not (test k v)) m)

union :: Map k v -> Map k v -> Map k v
union = unionWith const

unionWith :: (v -> v -> v) -> Map k v -> Map k v -> Map k v
unionWith f = unionWithKey (const f)

unions :: Foldable t => t (Map k v) -> Map k v
unions = Foldable.foldl' union empty

difference, (\\), intersection :: Map k v -> Map k w -> Map k v
difference m other = other `seq` filterWithKey (\k _ -> notMember k other) m
m \\ other = difference m other
intersection m other = other `seq` filterWithKey (\k _ -> member k other) m

intersectionWith :: (u -> v -> w) -> Map k u -> Map k v -> Map k w
intersectionWith f m other = other `seq` mapMaybeWithKey (\k u -> fmap (f u) (lookup k other)) m

disjoint :: Map k v -> Map k w -> Bool
disjoint m other = null (intersection m other)

isSubmapOf :: Eq v => Map k v -> Map k v -> Bool
isSubmapOf = isSubmapOfBy (==)

isSubmapOfBy :: (v -> w -> Bool) -> Map k v -> Map k w -> Bool
isSubmapOfBy related m other =
  null (filterWithKey (\k v -> not (maybe False (related v) (lookup k other))) m)

lookupMin, lookupMax :: Ord k => Map k v -> Maybe (k, v)
lookupMin m = extreme (<) m (keys m)
lookupMax m = extreme (>) m (reverse (keys m))

-- The entry of the first of these keys, which no other key beats.
extreme :: (k -> k -> Bool) -> Map k v -> [k] -> Maybe (k, v)
extreme beats m ordered = found `suchThat` maybe (null m) unbeaten
  where
    found = listToMaybe ordered >>= \k -> fmap (\v -> (k, v)) (lookup k m)
    unbeaten (key, _) = null (filterWithKey (\k _ -> beats k key) m)

findMin, findMax :: Ord k => Map k v -> (k, v)
findMin m = fromMaybe (partial "`findMin` is given an empty container") (lookupMin m)
findMax m = fromMaybe (partial "`findMax` is given an empty container") (lookupMax m)

minViewWithKey, maxViewWithKey :: Ord k => Map k v -> Maybe ((k, v), Map k v)
minViewWithKey m = fmap (\entry -> (entry, delete (fst entry) m)) (lookupMin m)
maxViewWithKey m = fmap (\entry -> (entry, delete (fst entry) m)) (lookupMax m)

minView, maxView :: Ord k => Map k v -> Maybe (v, Map k v)
minView m = fmap (first snd) (minViewWithKey m)
maxView m = fmap (first snd) (maxViewWithKey m)

deleteMin, deleteMax :: Ord k => Map k v -> Map k v
deleteMin m = maybe m snd (minViewWithKey m)
deleteMax m = maybe m snd (maxViewWithKey m)

foldr :: (v -> b -> b) -> b -> Map k v -> b
foldr step end m = foldrList step end (elems m)

foldl, foldl' :: (b -> v -> b) -> b -> Map k v -> b
foldl step start m = foldlList step start (elems m)
foldl' step start m = foldlStrict step start (elems m)

foldrWithKey :: (k -> v -> b -> b) -> b -> Map k v -> b
foldrWithKey step end m = foldrList (uncurry step) end (toList m)

foldlWithKey, foldlWithKey' :: (b -> k -> v -> b) -> b -> Map k v -> b
foldlWithKey step start m = foldlList (uncurry . step) start (toList m)
foldlWithKey' step start m = foldlStrict (uncurry . step) start (toList m)

traverseWithKey :: Applicative f => (k -> v -> f w) -> Map k v -> f (Map k w)
traverseWithKey f m = fmap fromList (collect (\(k, v) -> fmap (\w -> (k, w)) (f k v)) (toList m))

instance Eq v => Eq (Map k v) where
  left == right = (isSubmapOf left right && null (difference right left)) `suchThat` \equal ->
    not equal || size left == size right

instance Functor (Map k) where fmap = map
instance Semigroup (Map k v) where (<>) = union
instance Monoid (Map k v) where mempty = empty
instance Traversable (Map k) where traverse f = traverseWithKey (const f)

instance Foldable (Map k) where
  toList = elems
  foldr = foldr
  length = size
  null = null
  elem x m = not (allOf (\v -> not (x == v)) m)
  allOf test m = null (filter (not . test) m)
