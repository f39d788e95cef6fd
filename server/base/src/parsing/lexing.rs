//! What the lexers of the small languages share.

use rowan::{SyntaxKind, TextRange, TextSize};

use super::RawToken;

/// Splits all of `text`. `token` is given the rest of it with its first character, and gives the
/// kind and the length of the token there. A shebang is a `comment`.
pub fn tokens<Kind: Copy + Into<SyntaxKind>>(
    text: &str,
    comment: Kind,
    token: impl Fn(&str, char) -> (Kind, usize),
) -> Vec<RawToken> {
    let mut tokens = Vec::with_capacity(text.len() / 2);
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let (kind, length) = match start {
            0 if text.starts_with("#!") => (comment, line_length(text)),
            _ => token(&text[start..], first),
        };
        let range = TextRange::at(TextSize::new(start as u32), TextSize::new(length as u32));
        tokens.push(RawToken { kind: kind.into(), range });
        start += length;
    }
    tokens
}

/// A byte-order mark counts as one.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// The bytes at the start of `text` whose characters all belong.
pub fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|it| !belongs(it)).unwrap_or(text.len())
}

pub fn line_length(text: &str) -> usize {
    run_length(text, |it| it != '\n' && it != '\r')
}
