//! The typed tree: generated accessors, and a few written by hand.

mod helpers;
mod names;

pub use crate::generated::nodes::*;
pub use names::QualifiedName;
