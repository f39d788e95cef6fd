-- With no import, nothing says that these arguments are variables.
module UnknownVariableType where

{- CONTRACT leave :: TVar[n,n'] -> | n > 0 <> n' == n - 1 | Any -} -- expect anywhere: unproven|bad-annotation
leave :: TVar Int -> STM ()
leave room = modifyTVar' room (subtract 1)
