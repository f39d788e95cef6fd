//! Text to tokens, each with the column that the layout rule needs.

mod characters;
mod comments;
mod literals;
mod words;

use std::ops::Range;

pub(crate) use characters::{is_identifier_part, is_symbol};
pub(crate) use comments::{annotation_keyword, header_options, header_pragmas};
use rowan::TextRange;

use crate::SyntaxKind::{self, *};
use crate::{Extension, Extensions};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    pub(crate) starts_line: bool,
    pub(crate) range: TextRange,
    /// From 1, with tab stops every 8.
    pub(crate) column: u32,
    /// The index of the bracket that closes this one, or else the token's own.
    pub(crate) partner: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trivia {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
    pub(crate) column: u32,
}

/// Together the two lists cover the text. The last token is an empty `END`.
#[derive(Debug)]
pub(crate) struct Lexed {
    pub(crate) tokens: Vec<Token>,
    pub(crate) trivia: Vec<Trivia>,
}

pub(crate) fn text_range(range: Range<usize>) -> TextRange {
    TextRange::new((range.start as u32).into(), (range.end as u32).into())
}

/// Reads the part `range` of a text, which starts at `column`.
pub(crate) fn lex(
    text: &str,
    range: Range<usize>,
    mut column: u32,
    extensions: Extensions,
) -> Lexed {
    let mut tokens: Vec<Token> = Vec::with_capacity(range.len() / 6);
    let mut trivia = Vec::with_capacity(range.len() / 8);
    let mut open_brackets: Vec<u32> = Vec::new();
    let mut starts_line = true;
    // To GHC a pragma is a token, so in `{-# SCC a #-} b` it is the pragma that lines up.
    let mut pragma_column = None;
    let mut lexer = Lexer::new(&text[..range.end], range.start, extensions);
    while lexer.position < range.end {
        let start = lexer.position;
        let kind = lexer.token();
        let range = text_range(start..lexer.position);
        let bytes = &text.as_bytes()[start..lexer.position];
        if kind.is_trivia() || kind == ANNOTATION_COMMENT {
            // As in GHC, a line break inside a comment does not start a line.
            if kind == WHITESPACE && bytes.iter().any(|it| matches!(it, b'\n' | b'\r')) {
                (starts_line, pragma_column) = (true, None);
            } else if kind == PRAGMA {
                pragma_column = pragma_column.or(Some(column));
            }
            trivia.push(Trivia { kind, range, column });
            lexer.after_operand = false;
        } else {
            let index = tokens.len() as u32;
            if is_opening_bracket(kind) {
                open_brackets.push(index);
            } else if is_closing_bracket(kind)
                && let Some(open) = open_brackets.pop()
            {
                tokens[open as usize].partner = index;
            }
            let column = pragma_column.take().unwrap_or(column);
            tokens.push(Token { kind, starts_line, range, column, partner: index });
            starts_line = false;
            lexer.after_operand = ends_operand(kind);
        }
        column = column_after(column, bytes);
    }
    let (range, partner) = (text_range(range.end..range.end), tokens.len() as u32);
    tokens.push(Token { kind: END, starts_line: true, range, column: 0, partner });
    Lexed { tokens, trivia }
}

pub(crate) fn column_after(column: u32, bytes: &[u8]) -> u32 {
    bytes.iter().fold(column, |column, byte| match byte {
        b' '..=0x7F | 0xC0.. => column + 1,
        b'\n' | b'\r' => 1,
        b'\t' => (column - 1) / 8 * 8 + 9,
        _ => column,
    })
}

fn is_opening_bracket(kind: SyntaxKind) -> bool {
    matches!(kind, L_PAREN | L_BRACKET | L_BRACE | L_PAREN_HASH | L_PAREN_PIPE | QUOTE_OPEN)
}

pub(crate) fn is_closing_bracket(kind: SyntaxKind) -> bool {
    matches!(kind, R_PAREN | R_BRACKET | R_BRACE | HASH_R_PAREN | PIPE_R_PAREN | QUOTE_CLOSE)
}

pub(crate) fn ends_operand(kind: SyntaxKind) -> bool {
    is_closing_bracket(kind)
        || matches!(kind, VAR_ID | CON_ID | QUALIFIED_VAR_ID | QUALIFIED_CON_ID | UNDERSCORE)
        || matches!(kind, INTEGER | FLOAT | CHAR | STRING | IMPLICIT_ID | LABEL | QUASI_QUOTE)
}

struct Lexer<'a> {
    text: &'a str,
    position: usize,
    extensions: Extensions,
    /// Whether an operand ends right here: `a!b` and `a !b` differ.
    after_operand: bool,
    /// What failed searches have learnt, so that no text is searched twice.
    unclosed_comments: Vec<usize>,
    absent_closers: Vec<&'static str>,
}

impl<'a> Lexer<'a> {
    fn new(text: &'a str, position: usize, extensions: Extensions) -> Self {
        let (unclosed_comments, absent_closers) = (Vec::new(), Vec::new());
        Lexer {
            text,
            position,
            extensions,
            after_operand: false,
            unclosed_comments,
            absent_closers,
        }
    }

    fn has(&self, extension: Extension) -> bool {
        self.extensions.contains(extension)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// The byte this far ahead, or zero past the end.
    fn byte(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.position + ahead).copied().unwrap_or(0)
    }

    fn peek(&self) -> char {
        match self.byte(0) {
            byte @ ..0x80 => char::from(byte),
            _ => self.rest().chars().next().unwrap_or('\0'),
        }
    }

    fn take(&mut self, length: usize, kind: SyntaxKind) -> SyntaxKind {
        self.position += length;
        kind
    }

    fn skip_while(&mut self, accepts: impl Fn(char) -> bool) {
        while self.position < self.text.len() {
            let next = self.peek();
            if !accepts(next) {
                break;
            }
            self.position += next.len_utf8();
        }
    }

    fn rest_of_line(&mut self, kind: SyntaxKind) -> SyntaxKind {
        let length = self.rest().bytes().take_while(|it| !matches!(it, b'\n' | b'\r')).count();
        self.take(length, kind)
    }

    fn token(&mut self) -> SyntaxKind {
        match self.peek() {
            'a'..='z' | '_' => self.variable(),
            'A'..='Z' => self.constructor_or_qualified(),
            '0'..='9' => self.number(),
            '"' => self.string(),
            '\'' => self.character_or_tick(),
            '(' => self.open_parenthesis(),
            '[' => self.open_bracket(),
            '{' if self.byte(1) == b'-' => self.block_comment(),
            '{' => self.take(1, L_BRACE),
            ')' => self.take(1, R_PAREN),
            ']' => self.take(1, R_BRACKET),
            '}' => self.take(1, R_BRACE),
            ',' => self.take(1, COMMA),
            ';' => self.take(1, SEMICOLON),
            '`' => self.take(1, BACKTICK),
            '#' if self.at_line_directive() => self.rest_of_line(DIRECTIVE),
            other if other.is_whitespace() => {
                self.skip_while(char::is_whitespace);
                WHITESPACE
            }
            other if is_symbol(other) => self.operator(),
            other if characters::is_large(other) => self.constructor_or_qualified(),
            other if characters::is_small(other) => self.variable(),
            '⟦' if self.has(Extension::TemplateHaskellQuotes) => self.take(3, QUOTE_OPEN),
            '⟧' if self.has(Extension::TemplateHaskellQuotes) => self.take(3, QUOTE_CLOSE),
            '⦇' if self.has(Extension::Arrows) => self.take(3, L_PAREN_PIPE),
            '⦈' if self.has(Extension::Arrows) => self.take(3, PIPE_R_PAREN),
            other => self.take(other.len_utf8(), ERROR),
        }
    }

    /// The lines that GHC itself skips: a shebang, and what a preprocessor leaves behind.
    fn at_line_directive(&self) -> bool {
        let before = &self.text[..self.position];
        (before.is_empty() || before.ends_with(['\n', '\r', '\u{FEFF}']))
            && (["#!", "#pragma ", "#line "].iter().any(|it| self.rest().starts_with(it))
                || (self.byte(1) == b' ' && self.byte(2).is_ascii_digit()))
    }

    fn has_unboxed_brackets(&self) -> bool {
        self.has(Extension::UnboxedTuples) || self.has(Extension::UnboxedSums)
    }

    fn open_parenthesis(&mut self) -> SyntaxKind {
        let operator_follows = is_symbol(char::from(self.byte(2)));
        match self.byte(1) {
            b'#' if self.has_unboxed_brackets() && self.opens_unboxed() => {
                self.take(2, L_PAREN_HASH)
            }
            b'|' if self.has(Extension::Arrows) && !operator_follows => self.take(2, L_PAREN_PIPE),
            _ => self.take(1, L_PAREN),
        }
    }

    /// Tells `(# a #)`, `(##)` and `(#| a #)` from the operators `(#)` and `(#.)`.
    fn opens_unboxed(&self) -> bool {
        match (self.byte(2), self.byte(3)) {
            (b'#', b')') | (b'|', _) => true,
            (next, _) => next != b')' && !is_symbol(char::from(next)),
        }
    }

    fn open_bracket(&mut self) -> SyntaxKind {
        if self.has(Extension::TemplateHaskellQuotes) {
            let openers = ["[||", "[|", "[e||", "[e|", "[d|", "[t|", "[p|"];
            if let Some(opener) = openers.iter().find(|it| self.rest().starts_with(**it)) {
                return self.take(opener.len(), QUOTE_OPEN);
            }
        }
        if self.has(Extension::QuasiQuotes) {
            let inside = &self.rest()[1..];
            let after = inside.trim_start_matches(|it| is_identifier_part(it) || it == '.');
            let quoter =
                inside[..inside.len() - after.len()].rsplit('.').next().unwrap_or_default();
            if after.starts_with('|') && quoter.starts_with(characters::is_small) {
                self.position = self.text.len() - after.len() + 1;
                return self.through("|]", QUASI_QUOTE);
            }
        }
        self.take(1, L_BRACKET)
    }

    /// Takes the text up to and with `closer`. If there is none, the line is an error.
    fn through(&mut self, closer: &'static str, kind: SyntaxKind) -> SyntaxKind {
        if !self.absent_closers.contains(&closer) {
            match self.rest().find(closer) {
                Some(offset) => return self.take(offset + closer.len(), kind),
                None => self.absent_closers.push(closer),
            }
        }
        self.rest_of_line(ERROR)
    }
}
