//! Holds the README and the pages of `docs/` to the executable.

mod examples;
mod links;
mod page;
mod prose;
