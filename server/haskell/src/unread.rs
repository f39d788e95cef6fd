//! The code of a file that was not read.

use base::{FileRange, SourceFile, TextRange};
use haskell_syntax::{AstNode, SyntaxKind, ast};
use salsa::Database;

use crate::ir::Name;
use crate::items::parsed_file;
use crate::{Program, Project};

/// A stretch of code that no check has seen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unread {
    pub location: FileRange,
    pub cause: UnreadCause,
    /// The words in it, without qualifiers.
    pub names: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnreadCause {
    NotParsed,
    InactiveBranch,
    /// A top-level splice, which may declare anything.
    Splice,
}

impl<'db> Program<'db> {
    /// Declarations that did not parse, splices, and CPP branches that were not taken.
    pub fn unread(self, file: SourceFile) -> &'db [Unread] {
        unread(self.db, self.project, file)
    }
}

#[salsa::tracked]
fn unread(db: &dyn Database, project: Project, file: SourceFile) -> Vec<Unread> {
    let parse = &parsed_file(db, project, file).parse;
    let (module, text) = (parse.module(), file.text(db));
    let stretch = |range: TextRange, cause, text: &str| Unread {
        location: FileRange { file, range },
        cause,
        names: words(text),
    };
    let mut unread = Vec::new();
    for node in module.syntax().children() {
        let cause = match node.kind() {
            SyntaxKind::BROKEN_DECL => UnreadCause::NotParsed,
            kind if ast::SpliceDecl::can_cast(kind) => UnreadCause::Splice,
            _ => continue,
        };
        unread.push(stretch(parse.original_range(node.text_range()), cause, &node.to_string()));
    }
    for &range in parse.inactive_ranges() {
        unread.push(stretch(range, UnreadCause::InactiveBranch, &text[range]));
    }
    unread.sort_by_key(|it| it.location.range.start());
    unread
}

/// Identifiers and operators, without repeats.
fn words(text: &str) -> Vec<Name> {
    let identifiers = text.split(|it: char| !it.is_alphanumeric() && !"_'".contains(it));
    let identifiers = identifiers
        .map(|it| it.trim_start_matches('\''))
        .filter(|it| !it.starts_with(char::is_numeric));
    let operators = text.split(|it: char| {
        it.is_alphanumeric() || it.is_whitespace() || "_'\"`()[]{},;".contains(it)
    });
    let mut words: Vec<_> =
        identifiers.chain(operators).filter(|it| !it.is_empty()).map(Name::from).collect();
    words.sort();
    words.dedup();
    words
}
