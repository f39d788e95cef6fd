-- Two cooks take the same locks in opposite orders. `interlock locks` draws the cycle.
module Kitchen (Kitchen (..), bake, fry) where

import Control.Concurrent

data Kitchen = Kitchen {oven :: MVar (), pan :: MVar ()}

using :: MVar () -> IO a -> IO a
using tool work = withMVar tool (const work)

bake :: Kitchen -> IO ()
bake kitchen = using (oven kitchen) $ using (pan kitchen) $ putStrLn "baking"

fry :: Kitchen -> IO ()
fry kitchen = using (pan kitchen) $ using (oven kitchen) $ putStrLn "frying"
