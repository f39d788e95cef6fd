//! Haskell as the checks see it: projects, names and types, lowered to a small core.
//!
//! [`Program`] is the way in. What it returns holds no offsets; [`Program::locate`] gives them.

pub mod ir;
mod program;

pub use program::{Program, Project, Unread, UnreadCause};
