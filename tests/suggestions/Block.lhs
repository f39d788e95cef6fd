The variables of a block, with bird tracks. Each bound holds only because the other does.

> module Block where
> import Control.Concurrent (forkIO)
> import Control.Concurrent.STM
>
> main :: IO ()
> main = do
>   older <- newTVarIO (0 :: Int)
>   newer <- newTVarIO (0 :: Int)
>   {- INVARIANT older >= 0 -} -- suggested needs `newer >= 0`
>   {- INVARIANT newer >= 0 -} -- suggested needs `older >= 0`
>   _ <- forkIO (atomically (readTVar older >>= writeTVar newer . (+ 1)))
>   atomically (readTVar newer >>= writeTVar older . (+ 2))
