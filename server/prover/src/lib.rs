//! Proofs about recursive functions and finite maps. It knows no Haskell.
//!
//! A [`Theory`] gives meaning to symbols. Queries stay free of quantifiers: a call is an
//! uninterpreted term, and its definition is instantiated on demand.

mod certainty;
mod induction;
mod instances;
mod lemmas;
mod prove;
mod tables;
mod termination;
mod theory;

#[cfg(test)]
mod tests;

pub use certainty::certainly;
pub use prove::{Budget, Effort, Outcome, Prover};
pub use theory::{Body, Call, Fact, Function, FunctionId, Lemma, Role, Table, TableSort, Theory};
