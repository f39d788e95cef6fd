//! First-order terms, and the only code that knows Z3.
//!
//! [`Terms`] simplifies as it builds, so a term over constants is a constant. A [`Query`] is a
//! formula cut loose from its arena; [`Solver`] answers it, by default in a worker process.

mod arithmetic;
mod backend;
mod logic;
mod memory;
mod query;
mod rewrite;
mod solver;
mod sort;
mod term;
mod worker;

#[cfg(test)]
mod tests;

pub use arithmetic::Linear;
pub use query::{Answer, Query};
pub use rewrite::{TermMap, TermSet};
pub use solver::Solver;
pub use sort::{DatatypeId, Sort};
pub use term::{Op, Symbol, Term, Terms};
pub use worker::{WorkerCommand, serve};
