//! The programs that are measured. They depend on nothing but their size.

pub(crate) mod locks;
mod templates;
pub(crate) mod transactions;
pub(crate) mod workspace;

/// What the templates use.
const IMPORTS: &str = "\
import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad
import Data.IORef
import Data.Map (Map)
import qualified Data.Map as Map
import Data.Maybe (fromMaybe)
import Data.Set (Set)
import qualified Data.Set as Set
";
