//! Text to a lossless tree. Parsing never fails: it gives a tree and errors.

mod expressions;
mod grammar;
mod lexer;
mod parser;

#[rustfmt::skip]
mod generated {
    pub(super) mod kind;
    pub(super) mod nodes;
}

pub mod ast {
    pub use super::generated::nodes::*;
}

pub use base::parsing::SourceError;
use rowan::GreenNode;
use rowan::ast::AstNode;

pub use self::generated::kind::*;

/// How deeply classes, statements and expressions may nest.
pub const MAX_DEPTH: usize = 128;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    pub errors: Vec<SourceError>,
}

impl Parse {
    pub fn new(text: &str) -> Parse {
        let tokens = lexer::tokens(text);
        let mut parser = parser::Parser::new(text, &tokens);
        grammar::program(&mut parser);
        parser.finish()
    }

    pub fn tree(&self) -> ast::Program {
        ast::Program::cast(SyntaxNode::new_root(self.green.clone())).expect("the root is a program")
    }
}
