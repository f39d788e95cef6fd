//! Haskell text to a lossless tree: literate files, CPP, the lexer, layout, the parser and
//! annotations. Parsing never fails: what does not parse becomes a `Broken…` node and an error.
//!
//! The typed tree in [`ast`] is generated from `grammar/haskell.ungram`.

pub mod ast;
mod extensions;
pub mod fixity;
mod generated;
mod grammar;
mod lexer;
pub mod limits;
mod literal;
mod options;
mod parse;
mod parser;
mod preprocess;
mod reparse;

pub use extensions::{Edition, Extension, Extensions};
pub use generated::kind::{
    Haskell, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxNodePtr, SyntaxToken,
};
pub use literal::LiteralValue;
pub use options::{Include, IncludeResolver, ParseOptions, SourceStyle};
pub use parse::{ErrorKind, Parse, ParseError, parse};
pub use preprocess::CppFlag;
pub use rowan::ast::{AstNode, AstPtr};
pub use rowan::{TextRange, TextSize};
