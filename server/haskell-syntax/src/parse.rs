//! The result of parsing a file.

use rowan::{GreenNode, GreenToken, TextRange};

use crate::parser::Parser;
use crate::preprocess::{OffsetMap, Source, preprocess};
use crate::{
    AstNode, Extension, Extensions, ParseOptions, SourceStyle, SyntaxKind, SyntaxNode, ast,
    grammar, limits, reparse,
};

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
    lossless: GreenNode,
    /// Only if CPP changed some code.
    expanded: Option<GreenNode>,
    offsets: OffsetMap,
    errors: Vec<ParseError>,
    extensions: Extensions,
    inactive: Vec<TextRange>,
    missing_includes: Vec<TextRange>,
    style: SourceStyle,
}

pub fn parse(text: &str, options: &ParseOptions<'_>) -> Parse {
    if text.len() > limits::FILE_SIZE {
        return oversized(text, options);
    }
    let (source, preprocessed) = preprocess(text, options);
    let parser = Parser::new(&source, source.start()..text.len(), 1);
    let needs_expansion = !preprocessed.replacements.is_empty() || parser.has_interrupted_string();
    let (lossless, mut errors) = parse_module(parser);
    let (mut expanded, mut offsets) = (None, OffsetMap::default());
    if needs_expansion {
        let (text, tree);
        (text, offsets) = OffsetMap::expand(&source.code, &preprocessed.replacements);
        let source = Source::plain(&text, source.extensions);
        (tree, errors) = parse_module(Parser::new(&source, source.start()..text.len(), 1));
        expanded = Some(tree);
        for error in &mut errors {
            error.range = offsets.original(error.range);
            error.skipped = offsets.original(error.skipped);
            if preprocessed.failed_at(error.range) {
                error.message = "not expanded: the limit on macros was reached earlier".to_owned();
            }
        }
    }
    for mut cause in preprocessed.errors {
        // A macro that is too large breaks its declaration, which needs no second error.
        if cause.kind == ErrorKind::TooLarge
            && let Some(index) = errors.iter().position(|it| it.skipped.contains_range(cause.range))
        {
            cause.skipped = errors.remove(index).skipped;
        }
        errors.push(cause);
    }
    errors.sort_by_key(|error| error.range.start());
    let inactive = source.hidden.iter().filter(|it| it.1 == SyntaxKind::INACTIVE).map(|it| it.0);
    Parse {
        lossless,
        expanded,
        offsets,
        errors,
        extensions: source.extensions,
        inactive: inactive.collect(),
        missing_includes: preprocessed.missing_includes,
        style: options.style,
    }
}

pub(crate) fn parse_module(mut parser: Parser<'_>) -> (GreenNode, Vec<ParseError>) {
    grammar::module(&mut parser);
    parser.finish(SyntaxKind::MODULE)
}

fn oversized(text: &str, options: &ParseOptions<'_>) -> Parse {
    let token = GreenToken::new(SyntaxKind::ERROR.into(), text);
    let declaration = GreenNode::new(SyntaxKind::BROKEN_DECL.into(), [token.into()]);
    let error = ParseError {
        kind: ErrorKind::TooLarge,
        message: format!("this file is larger than {} MB", limits::FILE_SIZE >> 20),
        range: TextRange::default(),
        skipped: TextRange::up_to(declaration.text_len()),
    };
    Parse {
        lossless: GreenNode::new(SyntaxKind::MODULE.into(), [declaration.into()]),
        expanded: None,
        offsets: OffsetMap::default(),
        errors: vec![error],
        extensions: options.extensions,
        inactive: Vec::new(),
        missing_includes: Vec::new(),
        style: options.style,
    }
}

impl Parse {
    /// What [`parse`] would give for `new` with the same options, if that can be had cheaply from
    /// this parse of `old`.
    pub fn after_edit(&self, old: &str, new: &str) -> Option<Parse> {
        let is_plain =
            self.style == SourceStyle::Plain && !self.extensions.contains(Extension::CPP);
        if !is_plain || !self.errors.is_empty() || new.len() > limits::FILE_SIZE {
            return None;
        }
        let lossless = reparse::clause(&self.lossless, self.extensions, old, new)?;
        Some(Parse { lossless, ..self.clone() })
    }

    /// The tree whose text is the file's, byte for byte.
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.lossless.clone())
    }

    /// The tree to analyse: the same as [`Parse::syntax`] unless a CPP macro was expanded.
    pub fn expanded(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.expanded.as_ref().unwrap_or(&self.lossless).clone())
    }

    /// The root of [`Parse::expanded`].
    pub fn module(&self) -> ast::Module {
        ast::Module::cast(self.expanded()).expect("the root is always a module")
    }

    /// False only if a range of the expanded tree cannot hold `word`, going by the file's `text`.
    pub fn may_spell(&self, text: &str, range: TextRange, word: &str) -> bool {
        self.expanded.is_some() || text[range].contains(word)
    }

    /// Where a range of the expanded tree stands in the file. Text from a macro stands at its call.
    pub fn original_range(&self, range: TextRange) -> TextRange {
        self.offsets.original(range)
    }

    /// Where a range of the file stands in the expanded tree.
    pub fn expanded_range(&self, range: TextRange) -> TextRange {
        self.offsets.expanded(range)
    }

    /// The active `#include`s whose text was not found, in the original text.
    pub fn missing_includes(&self) -> &[TextRange] {
        &self.missing_includes
    }

    /// In order of position.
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
