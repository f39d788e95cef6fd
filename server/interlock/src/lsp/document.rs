//! The text of a buffer, as the editor has it.

use std::sync::Arc;

use tower_lsp_server::ls_types as lsp;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16,
}

impl Encoding {
    /// A column past the end means the end, and one inside a character means its start.
    pub(super) fn offset_in(self, line: &str, column: u32) -> usize {
        let mut passed = 0;
        let beyond = line.char_indices().find(|&(_, character)| {
            passed += match self {
                Encoding::Utf8 => character.len_utf8(),
                Encoding::Utf16 => character.len_utf16(),
            };
            passed > column as usize || character == '\r' || character == '\n'
        });
        beyond.map_or(line.len(), |(at, _)| at)
    }
}

/// It keeps its own line endings, since an edit can join a `\r` to a `\n`.
pub(super) struct Document(pub(super) String);

impl Document {
    pub(super) fn apply(
        &mut self,
        change: lsp::TextDocumentContentChangeEvent,
        encoding: Encoding,
    ) {
        match change.range {
            None => self.0 = change.text,
            Some(range) => {
                let (one, other) =
                    (self.offset(range.start, encoding), self.offset(range.end, encoding));
                self.0.replace_range(one.min(other)..one.max(other), &change.text);
            }
        }
    }

    pub(super) fn normalised(&self) -> Arc<str> {
        base::with_line_feeds(&self.0).into()
    }

    pub(super) fn line_ending(&self) -> &'static str {
        crate::load::decode::line_ending(&self.0)
    }

    fn offset(&self, position: lsp::Position, encoding: Encoding) -> usize {
        let bytes = self.0.as_bytes();
        let ends_line = |&at: &usize| !bytes[at..].starts_with(b"\r\n");
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line);
        let mut starts = std::iter::once(0).chain(ends.map(|at| at + 1));
        let start = starts.nth(position.line as usize).unwrap_or(bytes.len());
        start + encoding.offset_in(&self.0[start..], position.character)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(text: &str, encoding: Encoding, (line, column): (u32, u32), expected: &str) {
        let at = lsp::Position::new(line, column);
        let (range, range_length) = (Some(lsp::Range::new(at, at)), None);
        let mut document = Document(text.to_owned());
        let change = lsp::TextDocumentContentChangeEvent { range, range_length, text: "|".into() };
        document.apply(change, encoding);
        assert_eq!(document.0, expected);
    }

    #[test]
    fn columns_count_units_of_the_encoding() {
        check("a😀b", Encoding::Utf16, (0, 3), "a😀|b");
        check("a😀b", Encoding::Utf8, (0, 5), "a😀|b");
        check("a😀b", Encoding::Utf16, (0, 2), "a|😀b");
    }

    #[test]
    fn every_line_ending_ends_a_line() {
        check("a\r\nb\rc\nd", Encoding::Utf16, (3, 0), "a\r\nb\rc\n|d");
        check("a\r\nb", Encoding::Utf16, (0, 9), "a|\r\nb");
        check("a\r\nb", Encoding::Utf16, (9, 0), "a\r\nb|");
    }
}
