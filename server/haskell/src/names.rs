//! What each name means in a file: its own declarations, its imports and their exports.

mod exports;
mod fixity;
mod lookup;
mod prelude;
mod resolve;
mod scope;
mod table;

pub(crate) use prelude::is_prelude_value;
pub(crate) use resolve::{Resolution, Resolver};
pub(crate) use table::{Entity, Opening, Space, Supply, Table};
