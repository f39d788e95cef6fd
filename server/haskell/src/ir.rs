//! The core language, and the items that it refers to.

mod annotation;
mod body;
mod item;
mod ty;

pub use annotation::*;
pub use body::*;
pub use item::*;
pub use ty::*;
