//! What every language shares: files, findings, hover text and the parser toolkit.

mod change;
mod code;
mod file;
mod finding;
mod markup;
mod panics;
pub mod parsing;

pub use change::Change;
pub use code::{Code, Severity};
pub use file::{FileRange, Language, SourceFile, with_line_feeds};
pub use finding::{
    Assumption, Binding, Counterexample, Diagnostic, Findings, Obligation, ObligationKind, Related,
    Step, Verdict, sort_and_limit,
};
pub use markup::{Block, Hover};
pub use panics::surviving_panic;
pub use rowan::{TextRange, TextSize};
