//! Numbers, characters and strings.

use super::Lexer;
use crate::SyntaxKind::{self, *};
use crate::{Extension, literal};

const TRIPLE_QUOTE: &str = "\"\"\"";

impl Lexer<'_> {
    pub(super) fn number(&mut self) -> SyntaxKind {
        let radix = match (self.byte(0), self.byte(1).to_ascii_lowercase()) {
            (b'0', b'x') if self.digit_follows(2, 16) => 16,
            (b'0', b'o') if self.digit_follows(2, 8) => 8,
            (b'0', b'b') if self.digit_follows(2, 2) => 2,
            _ => 10,
        };
        self.position += if radix == 10 { 0 } else { 2 };
        self.digits(radix);
        let mut kind = INTEGER;
        if radix >= 10 {
            if self.byte(0) == b'.' && char::from(self.byte(1)).is_digit(radix) {
                kind = self.take(1, FLOAT);
                self.digits(radix);
            }
            let marker = self.underscores(0);
            let digit = marker + if matches!(self.byte(marker + 1), b'+' | b'-') { 2 } else { 1 };
            if self.byte(marker).to_ascii_lowercase() == if radix == 16 { b'p' } else { b'e' }
                && self.byte(digit).is_ascii_digit()
            {
                kind = self.take(digit, FLOAT);
                self.digits(10);
            }
        }
        self.magic_hashes();
        if self.byte(0) == b'#' && self.has(Extension::ExtendedLiterals) {
            self.position += 1;
        }
        if self.text[..self.position].ends_with('#') && self.has(Extension::ExtendedLiterals) {
            self.skip_while(|it| it.is_ascii_alphanumeric());
        }
        kind
    }

    fn underscores(&self, ahead: usize) -> usize {
        (ahead..).take_while(|it| self.byte(*it) == b'_').count()
    }

    fn digit_follows(&self, ahead: usize, radix: u32) -> bool {
        char::from(self.byte(ahead + self.underscores(ahead))).is_digit(radix)
    }

    fn digits(&mut self, radix: u32) {
        while self.digit_follows(0, radix) {
            self.position += self.underscores(0) + 1;
        }
    }

    pub(super) fn character_or_tick(&mut self) -> SyntaxKind {
        let inside = &self.rest()[1..];
        let length = match inside.chars().next() {
            Some('\\') => literal::escape(&inside[1..]).map(|(_, length)| length + 1),
            Some('\'' | '\n' | '\r') | None => None,
            Some(other) => Some(other.len_utf8()),
        };
        match length {
            Some(length) if self.byte(length + 1) == b'\'' => {
                self.position += length + 2;
                self.magic_hashes();
                CHAR
            }
            _ => self.take(1, TICK),
        }
    }

    /// A string that its line does not close is an error up to the end of that line.
    pub(super) fn string(&mut self) -> SyntaxKind {
        if self.has(Extension::MultilineStrings) && self.rest().starts_with(TRIPLE_QUOTE) {
            return self.multiline_string();
        }
        self.position += 1;
        while self.position < self.text.len() {
            match self.byte(0) {
                b'"' => {
                    self.position += 1;
                    self.magic_hashes();
                    return STRING;
                }
                b'\n' | b'\r' => break,
                b'\\' => self.escape_or_gap(),
                _ => self.position += 1,
            }
        }
        ERROR
    }

    fn escape_or_gap(&mut self) {
        self.position += 1;
        let after_blanks = self.rest().trim_start();
        if after_blanks.len() < self.rest().len() {
            if after_blanks.starts_with('\\') {
                self.position = self.text.len() - after_blanks.len() + 1;
            }
        } else if let Some((_, length)) = literal::escape(self.rest()) {
            self.position += length;
        }
    }

    fn multiline_string(&mut self) -> SyntaxKind {
        self.position += TRIPLE_QUOTE.len();
        let start = self.position;
        if !self.absent_closers.contains(&TRIPLE_QUOTE) {
            while let Some(offset) = self.rest().find(['"', '\\']) {
                self.position += offset;
                match self.byte(0) {
                    b'\\' => self.escape_or_gap(),
                    _ if self.rest().starts_with(TRIPLE_QUOTE) => return self.take(3, STRING),
                    _ => self.position += 1,
                }
            }
            self.absent_closers.push(TRIPLE_QUOTE);
        }
        self.position = start;
        self.rest_of_line(ERROR)
    }
}
