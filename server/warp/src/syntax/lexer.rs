//! Splits text into tokens that cover every byte of it.

use base::parsing::RawToken;
use base::parsing::lexing::{self, is_space, line_length, run_length};

use super::SyntaxKind::{self, *};

pub(super) fn tokens(text: &str) -> Vec<RawToken> {
    lexing::tokens(text, COMMENT, token)
}

fn token(text: &str, first: char) -> (SyntaxKind, usize) {
    let kind = match (first, text.as_bytes().get(1)) {
        ('/', Some(b'/')) => return (COMMENT, line_length(text)),
        ('/', Some(b'*')) => {
            return text[2..].find("*/").map_or((UNKNOWN, text.len()), |end| (COMMENT, end + 4));
        }
        ('"' | '\'', _) => return quoted(text, first),
        ('0'..='9', _) | ('-', Some(b'0'..=b'9')) => {
            return (NUMBER, 1 + run_length(&text[1..], |it| is_in_word(it) || it == '.'));
        }
        ('=', Some(b'=')) => return (EQUALS_EQUALS, 2),
        ('!', Some(b'=')) => return (BANG_EQUALS, 2),
        ('&', Some(b'&')) => return (AMPERSAND_AMPERSAND, 2),
        ('|', Some(b'|')) => return (PIPE_PIPE, 2),
        ('(', _) => L_PAREN,
        (')', _) => R_PAREN,
        ('[', _) => L_BRACKET,
        (']', _) => R_BRACKET,
        ('{', _) => L_BRACE,
        ('}', _) => R_BRACE,
        ('<', _) => LESS,
        ('>', _) => GREATER,
        (',', _) => COMMA,
        (';', _) => SEMICOLON,
        ('.', _) => DOT,
        ('=', _) => EQUALS,
        ('!', _) => BANG,
        ('?', _) => QUESTION,
        ('@', _) => AT,
        _ if is_space(first) => return (WHITESPACE, run_length(text, is_space)),
        _ if is_in_word(first) => {
            let length = run_length(text, is_in_word);
            return (word(&text[..length]), length);
        }
        _ => UNKNOWN,
    };
    (kind, first.len_utf8())
}

fn word(text: &str) -> SyntaxKind {
    match text {
        "public" | "protected" | "private" | "static" | "final" | "abstract" | "volatile"
        | "transient" | "synchronized" | "strictfp" => MODIFIER,
        "for" | "do" | "switch" | "try" | "throw" | "break" | "continue" | "assert"
        | "instanceof" | "interface" | "enum" => FOREIGN_KEYWORD,
        _ => SyntaxKind::from_keyword(text).unwrap_or(IDENTIFIER),
    }
}

fn quoted(text: &str, quote: char) -> (SyntaxKind, usize) {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => drop(characters.next()),
            '\n' | '\r' => return (UNKNOWN, at),
            _ if character == quote => return (STRING, at + 1),
            _ => {}
        }
    }
    (UNKNOWN, text.len())
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '$'
}
