//! Races and deadlocks in Haskell that has no annotations.
//!
//! `words`, `mentions` and `relevance` pick the functions that can reach a concurrency primitive.
//! The `machine` runs each on symbolic arguments, with no types, and leaves a `trace`. `stale`,
//! `torn` and `nesting` read facts from it, which make the function's `summary`: a query that holds
//! no offsets. `verdicts` and `order` weigh each fact against what the `callers` know, and `report`
//! tells the story.

mod callers;
mod footprint;
mod gaps;
mod machine;
mod mentions;
mod nesting;
mod order;
mod relevance;
mod report;
mod role;
mod sharing;
mod stale;
mod summary;
mod term;
mod torn;
mod trace;
mod verdicts;
mod vocabulary;
mod words;

pub use order::diagrams;
pub use report::{diagnostics, failures};
pub use summary::{Task, tasks};
pub use words::prepare;

/// Runs a step of a recursion whose depth the input decides.
fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, step)
}
