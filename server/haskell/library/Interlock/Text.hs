-- Text is a string that is evaluated whole.
module Interlock.Text where

import Interlock.Base hiding (empty)
import Interlock.List (allList, nullList)

newtype Text = Text String deriving (Eq, Ord)

pack :: String -> Text
pack characters = allList (`seq` True) characters `seq` Text characters

unpack :: Text -> String
unpack (Text characters) = characters

empty :: Text
empty = Text []

singleton :: Char -> Text
singleton c = pack [c]

append :: Text -> Text -> Text
append (Text a) (Text b) = b `seq` Text (a ++ b)

null :: Text -> Bool
null = nullList . unpack

length :: Text -> Int
length = lengthList . unpack

instance IsString Text where fromString = pack
instance Semigroup Text where (<>) = append
instance Monoid Text where mempty = empty
