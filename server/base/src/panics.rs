//! Keeps a bug in one query from costing more than that query's answer.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use salsa::Cancelled;

/// Runs the work of a query, and gives `None` if it panics. A cancellation passes through.
pub fn surviving_panic<T>(db: &dyn salsa::Database, work: impl FnOnce() -> T) -> Option<T> {
    let payload = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => return Some(result),
        Err(payload) => payload,
    };
    match payload.downcast_ref::<Cancelled>() {
        // A reader that an edit interrupts looks, to another that waits on it, like a panic.
        Some(Cancelled::PropagatedPanic) => db.unwind_if_revision_cancelled(),
        Some(_) => resume_unwind(payload),
        None => {}
    }
    // What the inner queries had read is lost, so any edit may be the one that mends it.
    db.report_untracked_read();
    None
}
