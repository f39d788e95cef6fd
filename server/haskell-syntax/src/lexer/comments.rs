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

/// Applies the pragmas that stand before a file's first token.
pub(crate) fn header_pragmas(text: &str, start: usize, mut extensions: Extensions) -> Extensions {
    for (name, rest) in pragmas_in_header(text, start, extensions) {
        if name.eq_ignore_ascii_case("LANGUAGE") {
            let lines = rest.split(['\n', '\r']).filter_map(|line| line.split("--").next());
            let words = lines.flat_map(|line| line.split(',')).flat_map(str::split_whitespace);
            words.for_each(|name| extensions.apply(name));
        }
        let options = options_of((name, rest));
        let names =
            options.filter_map(|it| if it == "-cpp" { Some("CPP") } else { it.strip_prefix("-X") });
        names.for_each(|name| extensions.apply(name));
    }
    extensions
}

/// What those pragmas add to GHC's command line.
pub(crate) fn header_options(text: &str, start: usize, extensions: Extensions) -> Vec<&str> {
    pragmas_in_header(text, start, extensions).into_iter().flat_map(options_of).collect()
}

fn options_of<'a>((name, rest): (&str, &'a str)) -> impl Iterator<Item = &'a str> + use<'a> {
    let has_options = ["OPTIONS_GHC", "OPTIONS"].iter().any(|it| name.eq_ignore_ascii_case(it));
    let words = if has_options { rest } else { "" }.split_whitespace();
    words.map(|it| it.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(it))
}

/// The first word of each, and the rest. CPP directives are stepped over.
fn pragmas_in_header(text: &str, start: usize, extensions: Extensions) -> Vec<(&str, &str)> {
    let (mut lexer, mut pragmas) = (Lexer::new(text, start, extensions), Vec::new());
    while lexer.position < text.len() {
        let start = lexer.position;
        if lexer.byte(0) == b'#' {
            lexer.rest_of_line(DIRECTIVE);
            continue;
        }
        match lexer.token() {
            PRAGMA => {
                let inside =
                    text[start..lexer.position].trim_start_matches("{-#").trim_end_matches("#-}");
                pragmas.extend(inside.trim_start().split_once(char::is_whitespace));
            }
            WHITESPACE | COMMENT | ANNOTATION_COMMENT | ERROR => {}
            _ => break,
        }
    }
    pragmas
}
