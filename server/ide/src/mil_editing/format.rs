//! Formatting. Line breaks end instructions, so they stay; only their number and the spaces change.

use base::{SourceFile, TextRange, TextSize};
use mil::syntax::SyntaxKind::{self, *};
use mil::syntax::SyntaxToken;
use salsa::Database;

use crate::TextEdit;

pub(crate) fn format(db: &dyn Database, file: SourceFile, indent: &str) -> Vec<TextEdit> {
    if !mil::parse(db, file).errors.is_empty() {
        return Vec::new();
    }
    let text = file.text(db);
    let mut edits = Vec::new();
    let mut replace = |range: TextRange, wanted: String| {
        edits.extend((text[range] != wanted).then_some(TextEdit { range, text: wanted }));
    };
    let mut previous: Option<SyntaxToken> = None;
    let mut end = TextSize::new(0);
    for token in super::tokens(&super::root(db, file)).filter(|it| it.kind() != WHITESPACE) {
        let gap = TextRange::new(end, token.text_range().start());
        let wanted = match (&previous, text[gap].matches('\n').count()) {
            (None, _) => String::new(),
            // Comments at the ends of lines are often aligned by hand.
            (_, 0) if token.kind() == COMMENT && !gap.is_empty() => text[gap].to_owned(),
            (Some(previous), 0) => " ".repeat(usize::from(are_apart(previous, &token))),
            (_, breaks) => "\n".repeat(breaks.min(2)) + &indent.repeat(depth(&token)),
        };
        replace(gap, wanted);
        end = token.text_range().start() + TextSize::of(token.text().trim_end());
        previous = Some(token);
    }
    replace(
        TextRange::new(end, TextSize::of(&**text)),
        "\n".repeat(usize::from(previous.is_some())),
    );
    edits
}

fn parent(token: &SyntaxToken) -> Option<SyntaxKind> {
    token.parent().map(|it| it.kind())
}

fn depth(token: &SyntaxToken) -> usize {
    let within = |kind| token.parent_ancestors().find(|it| it.kind() == kind);
    match within(BLOCK) {
        _ if parent(token) == Some(BODY) && matches!(token.kind(), L_BRACE | R_BRACE) => 0,
        _ if within(BODY).is_some() => 1,
        Some(block) if block.text_range().start() < token.text_range().start() => 2,
        _ => 0,
    }
}

fn are_apart(left: &SyntaxToken, right: &SyntaxToken) -> bool {
    match (left.kind(), right.kind()) {
        (_, COMMENT) => true,
        (L_BRACE, _) => parent(left) == Some(BODY),
        (_, R_BRACE) => parent(right) == Some(BODY),
        // Lists of locks are tight; lists of types and registers are not.
        (COMMA, next) => next == REGISTER_NAME || parent(left) == Some(FIELDS),
        (L_PAREN | L_BRACKET | LESS | DOT | CARET | COLON_COLON | QUESTION, _) => false,
        (
            _,
            R_PAREN | R_BRACKET | GREATER | COMMA | SEMICOLON | DOT | CARET | COLON | COLON_COLON,
        ) => false,
        (before, L_BRACKET) => before == MALLOC_KW,
        _ => true,
    }
}
