{-# LANGUAGE CPP #-}
-- The package's macros spell the primitives.
module Tollbooth (charge) where

import Control.Concurrent

charge takings = do
  sofar <- FETCH takings
  STORE takings (sofar + 1) -- expect: lost-update
