//! Tests that run the real executable.

mod cases;
mod command_line;
mod haskell;
mod mil;
mod protocol;
mod races;
mod report;
mod sandbox;
mod suggest;
mod warp;
