module Prelude (module Model) where

import Interlock.Base as Model
  ( Bool (..), Ordering (..), Maybe (..), Either (..), Char, Int, Integer, Word, Double, Float, IO,
    String, FilePath, ShowS, Eq (..), Ord (..), Bounded (..), Enum (..), Num (..), Real,
    Integral (..), Fractional (..), Show (..), Semigroup (..), Monoid (..), Functor (..),
    Applicative (..), Monad (..), MonadFail (..), seq, error, undefined, otherwise, not, (&&), (||),
    id, const, (.), flip, ($), ($!), fst, snd, (<$>), (++), map, filter
  )
import Interlock.Data as Model
  ( subtract, even, odd, fromIntegral, (^), gcd, lcm, read, errorWithoutStackTrace, asTypeOf, until,
    curry, uncurry, maybe, either
  )
import Interlock.Exception as Model (IOError, ioError)
import Interlock.Foldable as Model
  ( Foldable (foldMap, foldr, foldl, foldl', foldr1, foldl1, null, length, elem, sum, product, maximum, minimum),
    Traversable (..), all, any, and, or, notElem, concat, concatMap, mapM_, sequence_
  )
import Interlock.IO as Model (putStr, putStrLn, print, getLine, readLn)
import Interlock.List as Model
  ( head, last, tail, init, (!!), reverse, take, drop, splitAt, takeWhile, dropWhile, span, break,
    replicate, repeat, iterate, cycle, scanl, lookup, zip, zip3, zipWith, zipWith3, unzip, unwords,
    unlines
  )
import Interlock.Monad as Model ((=<<))
