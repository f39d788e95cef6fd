-- Locks made at the top level, wrapped in a newtype, and read while held.
module Windmill (grind, mend, peek, Mill (..), brake, oil) where

import Control.Concurrent
import System.IO.Unsafe (unsafePerformIO)

sails, stones :: MVar Int
sails = unsafePerformIO (newMVar 0)
stones = unsafePerformIO (newMVar 0)

grind, mend :: IO ()
grind = withMVar sails $ \_ -> modifyMVar_ stones (pure . (+ 1))
mend = withMVar stones $ \_ -> modifyMVar_ sails (pure . (+ 1)) -- expect anywhere: lock-order

peek :: IO Int
peek = withMVar sails $ \_ -> readMVar sails -- expect: lock-reentry

newtype Latch = Latch (MVar ())
data Mill = Mill {wheel :: Latch, shaft :: Latch}

latched :: Latch -> IO a -> IO a
latched (Latch latch) = withMVar latch . const

brake, oil :: Mill -> IO ()
brake mill = latched (wheel mill) $ latched (shaft mill) $ pure ()
oil mill = latched (wheel mill) (pure ()) >> latched (shaft mill) (pure ())
