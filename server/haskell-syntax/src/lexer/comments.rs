//! Block comments, and the pragmas and annotations that are written as them.

use super::{Lexer, is_identifier_part};
use crate::Extensions;
use crate::SyntaxKind::{self, *};

impl Lexer<'_> {
    /// A comment that is never closed takes only its own line, so the code below it is still read.
    pub(super) fn block_comment(&mut self) -> SyntaxKind {
        let start = self.position;
        let closed = match self.comment_end() {
            Some(end) if self.byte(2) == b'#' => self.take(end - start, PRAGMA),
            Some(end) => self.take(end - start, COMMENT),
            None => self.rest_of_line(ERROR),
        };
        let comment = &self.text[start..self.position];
        if annotation_keyword(comment).is_some() { ANNOTATION_COMMENT } else { closed }
    }

    fn comment_end(&mut self) -> Option<usize> {
        if self.unclosed_comments.binary_search(&self.position).is_ok() {
            return None;
        }
        let bytes = self.text.as_bytes();
        let mut open = Vec::new();
        let mut position = self.position;
        while let Some(pair) = bytes.get(position..position + 2) {
            match pair {
                b"{-" => open.push(position),
                b"-}" if open.len() == 1 => return Some(position + 2),
                b"-}" => open.truncate(open.len() - 1),
                _ => {
                    position += 1;
                    continue;
                }
            }
            position += 2;
        }
        self.unclosed_comments = open;
        None
    }
}

/// The keyword that makes a block comment an annotation. One followed by a colon starts prose.
pub(crate) fn annotation_keyword(comment: &str) -> Option<SyntaxKind> {
    let inside = comment.strip_prefix("{-")?;
    let inside = inside.strip_prefix('#').unwrap_or(inside).trim_start();
    let (word, rest) =
        inside.split_at(inside.find(|it| !is_identifier_part(it)).unwrap_or(inside.len()));
    let rest = rest.trim_start();
    let is_prose = rest.starts_with(':') && !rest.starts_with("::");
    SyntaxKind::from_keyword(word).filter(|kind| {
        matches!(kind, INVARIANT_KW | CONTRACT_KW | ASSUME_KW | LEMMA_KW) && !is_prose
    })
}

/// Applies the pragmas that stand before a file's first token. CPP directives are stepped over.
pub(crate) fn header_pragmas(text: &str, start: usize, mut extensions: Extensions) -> Extensions {
    let mut lexer = Lexer::new(text, start, extensions);
    while lexer.position < text.len() {
        let start = lexer.position;
        if lexer.byte(0) == b'#' {
            lexer.rest_of_line(DIRECTIVE);
            continue;
        }
        match lexer.token() {
            PRAGMA => apply_pragma(&text[start..lexer.position], &mut extensions),
            WHITESPACE | COMMENT | ANNOTATION_COMMENT | ERROR => {}
            _ => break,
        }
    }
    extensions
}

fn apply_pragma(pragma: &str, extensions: &mut Extensions) {
    let inside = pragma.trim_start_matches("{-#").trim_end_matches("#-}");
    let lines = inside.split(['\n', '\r']).filter_map(|line| line.split("--").next());
    let words = lines.flat_map(|line| line.split(|it: char| it == ',' || it.is_whitespace()));
    let mut words = words.filter(|word| !word.is_empty());
    match words.next().map(str::to_ascii_uppercase).as_deref() {
        Some("LANGUAGE") => words.for_each(|name| extensions.apply(name)),
        Some("OPTIONS_GHC" | "OPTIONS") => {
            let names = words
                .filter_map(|it| if it == "-cpp" { Some("CPP") } else { it.strip_prefix("-X") });
            names.for_each(|name| extensions.apply(name));
        }
        _ => {}
    }
}
