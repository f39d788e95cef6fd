//! The order in which locks are taken. This crate knows no language.
//!
//! A [`Graph`] collects the constraints "this lock comes before that one", each with its cause.
//! Their least solution is its transitive closure, which is an order unless it has a [`Cycle`].
//! [`inference`] finds such a graph for each scope of code that is polymorphic in its locks.

mod diagram;
mod graph;
pub mod inference;

pub use diagram::{Arrow, Diagram, to_dot, to_text};
pub use graph::{Cycle, Edge, Graph, LockId};
