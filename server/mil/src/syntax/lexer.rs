//! Splits text into tokens that cover every byte of it.

use base::parsing::RawToken;
use base::parsing::lexing::{self, is_space, line_length, run_length};

use super::SyntaxKind::{self, *};

pub(super) fn tokens(text: &str) -> Vec<RawToken> {
    lexing::tokens(text, COMMENT, token)
}

fn token(text: &str, first: char) -> (SyntaxKind, usize) {
    let kind = match (first, text.as_bytes().get(1)) {
        ('-', Some(b'-')) => return (COMMENT, line_length(text)),
        ('-', Some(b'0'..=b'9')) | ('0'..='9', _) => {
            return (NUMBER, 1 + run_length(&text[1..], char::is_alphanumeric));
        }
        (':', Some(b'=')) => return (COLON_EQUALS, 2),
        (':', Some(b':')) => return (COLON_COLON, 2),
        (':', _) => COLON,
        ('(', _) => L_PAREN,
        (')', _) => R_PAREN,
        ('[', _) => L_BRACKET,
        (']', _) => R_BRACKET,
        ('{', _) => L_BRACE,
        ('}', _) => R_BRACE,
        ('<' | '⟨', _) => LESS,
        ('>' | '⟩', _) => GREATER,
        (',', _) => COMMA,
        (';', _) => SEMICOLON,
        ('.', _) => DOT,
        ('=', _) => EQUALS,
        ('+', _) => PLUS,
        ('^', _) => CARET,
        ('?', _) => QUESTION,
        ('∀', _) => FORALL_KW,
        _ if is_space(first) => return (WHITESPACE, run_length(text, is_space)),
        _ if first.is_alphabetic() || first == '_' => {
            let length = run_length(text, |it| it.is_alphanumeric() || it == '_' || it == '\'');
            return (word(&text[..length]), length);
        }
        _ => UNKNOWN,
    };
    (kind, first.len_utf8())
}

fn word(text: &str) -> SyntaxKind {
    match text.as_bytes() {
        [b'r', digits @ ..] if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) => {
            REGISTER_NAME
        }
        _ => SyntaxKind::from_keyword(text).unwrap_or(IDENTIFIER),
    }
}
