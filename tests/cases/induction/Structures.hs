-- Search trees, lists of records, and lists without duplicates.
module Structures where

import Control.Concurrent.STM
import Data.List (delete, partition)

data Tree = Tip | Fork Tree Int Tree

add :: Int -> Tree -> Tree
add n Tip = Fork Tip n Tip
add n (Fork l x r)
  | n < x = Fork (add n l) x r
  | otherwise = Fork l x (add n r)

member :: Int -> Tree -> Bool
member _ Tip = False
member n (Fork l x r) = n == x || member n (if n < x then l else r)

flatten :: Tree -> [Int]
flatten Tip = []
flatten (Fork l x r) = flatten l ++ x : flatten r

flattenOnto :: Tree -> [Int] -> [Int]
flattenOnto Tip rest = rest
flattenOnto (Fork l x r) rest = flattenOnto l (x : flattenOnto r rest)

{- LEMMA \n t -> member n (add n t) -} -- expect: verified
{- LEMMA \n t -> sum (flatten (add n t)) == n + sum (flatten t) -} -- expect: verified
{- LEMMA \t -> flattenOnto t [] == flatten t -} -- expect: verified

data Job = Job {owner :: Int, cost :: Int}

data Pool = Pool {jobs :: TVar [Job], load :: TVar Int}

{- INVARIANT Pool :: sum (map cost jobs) == load -}

submit :: Pool -> Job -> IO ()
submit p job = atomically $ do -- expect: verified
  modifyTVar' (jobs p) (++ [job])
  modifyTVar' (load p) (+ cost job)

cancel :: Pool -> Int -> IO ()
cancel p who = atomically $ do -- expect: verified
  (gone, kept) <- partition ((== who) . owner) <$> readTVar (jobs p)
  writeTVar (jobs p) kept
  modifyTVar' (load p) (subtract (sum (map cost gone)))

distinct :: [Int] -> Bool
distinct [] = True
distinct (x : xs) = x `notElem` xs && distinct xs

data Room = Room {guests :: TVar [Int], heads :: TVar Int}

{- INVARIANT Room :: distinct guests && length guests == heads -}

enter :: Room -> Int -> IO ()
enter room guest = atomically $ do -- expect: verified
  present <- readTVar (guests room)
  check (guest `notElem` present)
  writeTVar (guests room) (present ++ [guest])
  modifyTVar' (heads room) (+ 1)

leave :: Room -> Int -> IO ()
leave room guest = atomically $ do -- expect: verified
  present <- readTVar (guests room)
  check (guest `elem` present)
  writeTVar (guests room) (delete guest present)
  modifyTVar' (heads room) (subtract 1)

evict :: Room -> Int -> IO ()
evict room guest = atomically $ do -- expect: verified
  present <- readTVar (guests room)
  check (guest `elem` present)
  writeTVar (guests room) (filter (/= guest) present)
  modifyTVar' (heads room) (subtract 1)
