module Gauge where

import Control.Concurrent.STM
import Meter

raise :: Meter -> IO ()
raise meter = atomically (modifyTVar (forGauge meter) (+ 1)) -- expect: verified
