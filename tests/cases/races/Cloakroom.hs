-- Event handlers that the framework runs one at a time, in a block that is not followed.
{-# LANGUAGE RecursiveDo #-}
module Cloakroom (counter) where

import Control.Concurrent.STM
import Reflex

counter coats arrivals = mdo
  performEvent_ $ ffor arrivals $ \n -> liftIO $ do
    before <- readTVarIO coats
    atomically (writeTVar coats (before + n))
  pure ()
