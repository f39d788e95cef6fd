//! Tests that run the real executable.

mod cases;
mod command_line;
mod explain;
#[cfg(target_os = "linux")]
mod faults;
mod haskell;
mod input;
#[cfg(unix)]
mod limits;
mod manual;
mod mil;
mod protocol;
mod races;
mod report;
mod sandbox;
mod sarif;
mod suggest;
#[cfg(target_os = "linux")]
mod terminal;
mod warp;
