module Control.Monad.Trans.Reader (module Model) where

import Interlock.Transformers as Model
  ( ReaderT (..), Reader, runReader, withReaderT, mapReaderT, ask, asks, local, reader
  )
