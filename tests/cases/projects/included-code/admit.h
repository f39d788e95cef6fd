import Control.Concurrent.STM

admit :: TVar Int -> IO ()
admit visitors = do
  count <- readTVarIO visitors
  atomically (writeTVar visitors (count + 1))
