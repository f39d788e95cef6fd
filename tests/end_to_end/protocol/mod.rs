//! Tests that speak the Language Server Protocol to the real executable.

mod annotations;
mod diagnostics;
pub(crate) mod editor;
mod haskell;
mod lifecycle;
mod mil;
mod pulling;
mod questions;
mod storm;
mod suggestions;
mod warp;
mod workspace;

const DEADLOCK: &str = include_str!("../../editors/fixtures/deadlock.mil");
/// The lines of [`DEADLOCK`] that start the thread with the opposite order.
const OPPOSITE_FORK: &str = "  r3 := r1; r1 := r2; r2 := r3\n  fork first[right,left]\n";
const TALLY: &str = include_str!("../../editors/fixtures/Tally.hs");
const UNKNOWN_LABEL: &str = "main () { jump nowhere }\n";
const EMPTY_PROGRAM: &str = "main () { done }\n";

fn ordered() -> String {
    DEADLOCK.replace(OPPOSITE_FORK, "")
}

/// [`TALLY`] without its function, and a module that imports it and has that function.
fn tally_and_user() -> (&'static str, String) {
    let (declarations, record) = TALLY.split_once("record ::").unwrap();
    let header = "module User where\nimport Control.Concurrent.STM\nimport Tally\n";
    (declarations, format!("{header}record ::{record}"))
}
