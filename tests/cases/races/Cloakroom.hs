-- Event handlers that the framework runs one at a time, in a block that is not followed.
{-# LANGUAGE RecursiveDo #-}
module Cloakroom (counter, tips) where

import Control.Concurrent.STM
import Reflex

counter coats arrivals = mdo
  performEvent_ $ ffor arrivals $ \n -> liftIO $ do
    before <- readTVarIO coats
    atomically (writeTVar coats (before + n))
  pure ()

tips jar arrivals = subscribe arrivals $ \n -> do
  before <- readTVarIO jar
  atomically (writeTVar jar (before + n)) -- expect: lost-update
