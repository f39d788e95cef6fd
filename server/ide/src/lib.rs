//! The analysis as one service: files go in; findings and hovers come out as plain data.
//!
//! One [`Host`] takes the edits. Readers work on an [`Analysis`], a cheap snapshot that the next
//! edit cancels. Nothing here knows the protocol of an editor or touches the disk.

mod analysis;
mod carried;
mod database;
mod editing;
mod findings;
mod haskell_editing;
mod host;
mod ignore_comments;
mod mil_editing;
mod position;
mod suggest;
mod warp_editing;

pub use analysis::{Analysis, Cancellable};
pub use carried::Carried;
pub use contracts::{Budget, Proof, Solver, WorkerCommand, serve as serve_solver};
pub use database::EventLog;
pub use editing::{Completion, Fix, Fold, Hint, Rename, RenameError, Role, Symbol, TextEdit, Word};
pub use findings::Stage;
pub use haskell::manifest_fault;
pub use host::{Host, is_haskell_project_file};
pub use line_index::{self, LineIndex};
pub use position::Position;
pub use salsa::{CancellationToken, Cancelled};
pub use suggest::{Advice, Hindrance, LikelyRace, Suggester, Suggestion};
