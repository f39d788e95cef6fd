import System.IO.Unsafe
#define QUIETLY(action) unsafePerformIO (action)
{- INVARIANT Well :: depth >= 0 -}
