//! The result of parsing a file.

use rowan::{GreenNode, GreenToken, TextRange};

use crate::{AstNode, Extensions, ParseOptions, SyntaxKind, SyntaxNode, ast};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ErrorKind {
    /// A header, import or declaration did not parse: `not-parsed`.
    Code,
    /// An annotation did not parse, or is misplaced: `syntax`.
    Annotation,
    /// A limit was passed: `too-large`.
    TooLarge,
}

/// Both ranges are in the original text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    pub kind: ErrorKind,
    pub message: String,
    /// Where the parser stopped.
    pub range: TextRange,
    /// The declaration or annotation that is lost.
    pub skipped: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<ParseError>,
    extensions: Extensions,
    inactive: Vec<TextRange>,
}

pub fn parse(text: &str, options: &ParseOptions<'_>) -> Parse {
    let token = GreenToken::new(SyntaxKind::ERROR.into(), text);
    let green = GreenNode::new(SyntaxKind::MODULE.into(), [token.into()]);
    Parse { green, errors: Vec::new(), extensions: options.extensions, inactive: Vec::new() }
}

impl Parse {
    /// The tree whose text is the file's, byte for byte.
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    /// The tree to analyse: the same as [`Parse::syntax`] unless a CPP macro was expanded.
    pub fn expanded(&self) -> SyntaxNode {
        self.syntax()
    }

    /// The root of [`Parse::expanded`].
    pub fn module(&self) -> ast::Module {
        ast::Module::cast(self.expanded()).expect("the root is always a module")
    }

    /// Where a range of the expanded tree stands in the file.
    pub fn original_range(&self, range: TextRange) -> TextRange {
        range
    }

    pub fn errors(&self) -> &[ParseError] {
        &self.errors
    }

    /// The options' extensions with the file's pragmas applied.
    pub fn extensions(&self) -> Extensions {
        self.extensions
    }

    /// The CPP branches that were not taken, in the original text.
    pub fn inactive_ranges(&self) -> &[TextRange] {
        &self.inactive
    }
}
