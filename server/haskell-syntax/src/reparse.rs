//! Parses only the clause that an edit lies in. The rest of the tree is shared with the old one,
//! which also makes the two quick to compare.

use std::ops::Range;

use base::Change;
use rowan::{GreenNode, NodeOrToken};

use crate::SyntaxKind::{self, FUNCTION_CLAUSE};
use crate::parse::parse_module;
use crate::parser::Parser;
use crate::preprocess::Source;
use crate::{Extension, Extensions, Haskell};

/// The tree of `new`, given that of `old`, which had no error and no preprocessing. It is `None`
/// wherever the edit could bear on anything beyond one top-level clause.
pub(crate) fn clause(
    module: &GreenNode,
    extensions: Extensions,
    old: &str,
    new: &str,
) -> Option<GreenNode> {
    let (children, text) = window(module, old, Change::between(old, new).deleted.into())?;
    let text = new.get(text.start..text.end + new.len() - old.len())?;
    // Either of these may pair with a mark far away.
    let may_quote = extensions.contains(Extension::QuasiQuotes) && text.contains('|');
    if may_quote || text.contains("\"\"\"") || !text.ends_with('\n') {
        return None;
    }
    let source = Source::plain(text, extensions);
    let (piece, errors) = parse_module(Parser::new(&source, 0..text.len(), 1));
    let mut kinds = piece.children().map(|it| kind(it.kind()));
    let is_one_clause = kinds.next() == Some(FUNCTION_CLAUSE) && kinds.all(SyntaxKind::is_trivia);
    (errors.is_empty() && is_one_clause)
        .then(|| module.splice_children(children, piece.children().map(|it| it.to_owned())))
}

/// The clause around `edit` with the trivia after it: as children of the module, and as text.
fn window(
    module: &GreenNode,
    text: &str,
    edit: Range<usize>,
) -> Option<(Range<usize>, Range<usize>)> {
    let mut nodes = Vec::new();
    let mut offset = 0;
    for (index, child) in module.children().enumerate() {
        match child {
            NodeOrToken::Node(node) => nodes.push((index, offset, kind(node.kind()))),
            // Braces and semicolons take the place of layout.
            NodeOrToken::Token(token) if !kind(token.kind()).is_trivia() => return None,
            NodeOrToken::Token(_) => {}
        }
        offset += usize::from(child.text_len());
    }
    nodes.push((module.children().len(), offset, SyntaxKind::END));
    let after = nodes.partition_point(|&(_, start, _)| start < edit.start);
    let ((first, start, kind), (last, end, _)) = (nodes[after.checked_sub(1)?], *nodes.get(after)?);
    let starts_line = |at: usize| at == 0 || text[..at].ends_with('\n');
    // The declaration before it has looked at its first word.
    let keeps_first_word = text.as_bytes()[start..edit.start].contains(&b' ');
    let is_apart = starts_line(start) && starts_line(end) && keeps_first_word && edit.end <= end;
    (kind == FUNCTION_CLAUSE && is_apart).then_some((first..last, start..end))
}

fn kind(raw: rowan::SyntaxKind) -> SyntaxKind {
    <Haskell as rowan::Language>::kind_from_raw(raw)
}
