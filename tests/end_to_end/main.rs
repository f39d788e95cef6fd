//! Tests that run the real executable.

mod cases;
mod command_line;
mod explain;
mod haskell;
mod mil;
mod protocol;
mod races;
mod report;
mod sandbox;
mod sarif;
mod suggest;
mod warp;
