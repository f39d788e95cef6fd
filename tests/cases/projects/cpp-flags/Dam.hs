{-# LANGUAGE CPP #-}
{-# OPTIONS_GHC -DOWN #-}
-- The faulty branch is taken only if every way to define a macro is read.
module Dam where

import Control.Concurrent.STM

#include <parts/outer.h>

data Dam = Dam {water :: TVar Int}

{- INVARIANT Dam :: water >= 0 -}

outflow :: Int
#if defined OWN && QUOTED && defined SPACED && defined PASSED && defined FIRST && defined NEAREST
outflow = 1
#else
outflow = 0
#endif

release :: Dam -> IO ()
release dam = atomically (modifyTVar' (water dam) (subtract outflow)) -- expect: invariant-broken
