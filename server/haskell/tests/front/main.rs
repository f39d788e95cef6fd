//! The front end, seen through `Program`.

mod annotations;
mod fixture;
mod incremental;
mod limits;
mod lowering;
mod names;
mod projects;
mod types;
