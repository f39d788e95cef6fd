//! Tests that run the real executable.

mod cases;
mod command_line;
mod mil;
mod protocol;
mod report;
mod sandbox;
mod warp;
