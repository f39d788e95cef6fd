//! MIL: the multithreaded typed assembly language of Vasconcelos, Martins and Cogumbreiro.
//!
//! Text is parsed ([`syntax`]) and lowered to a [`program`] without offsets and a [`source_map`].
//! Each block is typed on its own, which gives constraints on the order of its locks; the
//! `lock-order` crate solves those of the whole file. The [`machine`] runs programs.

mod annotate;
mod findings;
mod hover;
mod lowering;
pub mod machine;
mod order;
pub mod program;
mod queries;
pub mod source_map;
pub mod syntax;
mod typing;

pub use annotate::{AnnotateError, annotate, inferred_bounds};
pub use findings::{findings, findings_with_schedules};
pub use hover::hover;
pub use lowering::Lowered;
pub use order::diagrams;
pub use queries::{lower, parse, runnable};
