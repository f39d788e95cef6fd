//! Invariants and contracts of STM Haskell.
//!
//! `project` says which functions matter. `explore` runs each one's actions on the evaluator of
//! `evaluate`, and gathers goals. `decide` proves them, or finds and replays a counterexample.

mod decide;
mod evaluate;
mod explore;
mod findings;
mod project;
mod proofs;
mod reports;
mod transform;
pub mod trial;

use std::sync::Arc;

pub use findings::{findings, findings_so_far};
pub use proofs::{Proof, own_proofs, proofs_from};
pub use prover::Budget;
pub use solver::{Solver, WorkerCommand, serve};
pub use transform::{Transformed, hover, transform};

/// What proofs are made with.
#[salsa::input]
pub struct Verifier {
    #[returns(copy)]
    pub project: haskell::Project,
    #[returns(ref)]
    pub solver: SharedSolver,
    #[returns(copy)]
    pub budget: Budget,
    /// Read only by the proofs in which the solver failed, so that a change repeats just those.
    #[returns(copy)]
    #[default]
    pub retries: u32,
}

/// Its answers depend on nothing but the queries, so which one it is makes no difference.
#[derive(Clone, Default)]
pub struct SharedSolver(pub Arc<Solver>);
