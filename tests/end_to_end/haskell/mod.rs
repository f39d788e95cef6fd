//! The verifier, held to independent accounts of what programs do.

mod differential;
mod generate;
mod semantics;
