-- Runs generated transactions under GHC. The generated declarations come before this text.

type Invariant = Int -> Int -> Int -> [Int] -> Map Int Int -> Set Int -> Bool
type Body = Rec -> Rec -> Int -> Int -> STM ()
type State = (Int, Int, Int, [Int], Map Int Int, Set Int)

holds :: Invariant -> State -> Bool
holds invariant (c, i, j, l, t, u) = invariant c i j l t u

new :: State -> IO Rec
new (c, i, j, l, t, u) = Rec c <$> newTVarIO i <*> newTVarIO j <*> newTVarIO l <*> newTVarIO t <*> newTVarIO u

contents :: Rec -> IO State
contents (Rec c i j l t u) = (,,,,,) c <$> readTVarIO i <*> readTVarIO j <*> readTVarIO l <*> readTVarIO t <*> readTVarIO u

-- Whether a record that satisfied the invariant no longer does, or the transaction crashed.
-- With no second state, both arguments are one record.
breaks :: Invariant -> Body -> State -> Maybe State -> Int -> Int -> IO Bool
breaks invariant body first second x y = do
  r <- new first
  q <- maybe (pure r) new second
  let watched = [t | (t, before) <- [(r, first), (q, maybe first id second)], holds invariant before]
      run = do
        atomically (body r q x y `orElse` pure ())
        mapM contents watched >>= evaluate . not . all (holds invariant)
  run `catches` [Handler (\(Oops _) -> pure False), Handler (\Other -> pure False), Handler crashed]
  where
    crashed :: SomeException -> IO Bool
    crashed _ = pure True

mayCrash :: Body -> Body
mayCrash body r q x y = body r q x y `catchSTM` \e -> const (pure ()) (e :: ArithException)

randoms :: Int -> [Int]
randoms = map (`div` 65536) . tail . iterate (\seed -> (seed * 1103515245 + 12345) `mod` 2147483648)

-- Small states that satisfy the invariant. The counters often agree with the containers.
states :: Invariant -> [State]
states invariant = take 97 (filter (holds invariant) (map (state . randoms) [1 .. 20000]))
  where
    state (c : i : j : n : k : h : rest) =
      let (l, pairs) = splitAt (n `mod` 4) (map small rest)
          t = Map.fromList (take (k `mod` 4) (zip pairs (drop 5 pairs)))
          u = Set.fromList (take (h `mod` 3) (drop (h `mod` 2) pairs))
       in (small c, [small i, sum l, Map.size t] !! (i `mod` 3), [small j, length l] !! (j `mod` 2), l, t, u)

small :: Int -> Int
small n = n `div` 7 `mod` 7 - 3

survives :: Int -> Invariant -> [State] -> Body -> IO ()
survives number invariant valid body = do
  broken <- forM [1 .. 150] $ \trial -> do
    let (i : j : x : y : _) = randoms (number * 1000 + trial)
        at n = valid !! (n `mod` length valid)
    breaks invariant body (at i) (if trial `mod` 3 == 0 then Nothing else Just (at j)) (small x) (small y)
  when (or broken) (putStrLn ("verified, and fails: " ++ show number))

fails :: Int -> Invariant -> Body -> State -> Maybe State -> Int -> Int -> IO ()
fails number invariant body first second x y = do
  broken <- breaks invariant body first second x y
  unless broken (putStrLn ("its counterexample does not fail: " ++ show number))
