//! Holds the README and the pages of `docs/` to the executable.

mod codes;
mod examples;
mod links;
mod page;
mod prose;
