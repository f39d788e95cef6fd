//! The cursor over tokens that the grammar drives.

use base::parsing::{Events, Marker, RawToken};
use base::{Code, TextRange};
use rowan::Language;

use super::SyntaxKind::{self, *};
use super::{MAX_DEPTH, Parse, SourceError, Warp};

/// The error has been recorded; the rest of the item or statement is skipped.
pub(super) struct Abandoned;

pub(super) type Parsed<T = ()> = Result<T, Abandoned>;

pub(super) struct Parser<'text> {
    text: &'text str,
    raw: &'text [RawToken],
    /// Without trivia: each token's kind and raw index.
    tokens: Vec<(SyntaxKind, usize)>,
    pub(super) position: usize,
    depth: usize,
    events: Events,
    errors: Vec<SourceError>,
}

impl<'text> Parser<'text> {
    pub(super) fn new(text: &'text str, raw: &'text [RawToken]) -> Parser<'text> {
        let kinds = raw.iter().map(|token| Warp::kind_from_raw(token.kind));
        let tokens = kinds.zip(0..).filter(|(kind, _)| !kind.is_trivia()).collect();
        let (events, errors) = Default::default();
        Parser { text, raw, tokens, position: 0, depth: 0, events, errors }
    }

    pub(super) fn finish(self) -> Parse {
        Parse { green: self.events.build(self.text, self.raw), errors: self.errors }
    }

    pub(super) fn nth(&self, ahead: usize) -> SyntaxKind {
        self.tokens.get(self.position + ahead).map_or(END_OF_FILE, |token| token.0)
    }

    pub(super) fn at(&self, kind: SyntaxKind) -> bool {
        self.nth(0) == kind
    }

    pub(super) fn starts_line(&self) -> bool {
        let before = self.range(self.position.saturating_sub(1)).end();
        let gap = usize::from(before)..usize::from(self.range(self.position).start());
        self.text.get(gap).is_some_and(|gap| gap.contains(['\n', '\r']))
    }

    pub(super) fn bump(&mut self) {
        if let Some(&(kind, index)) = self.tokens.get(self.position) {
            self.events.token(kind.into(), index);
            self.position += 1;
        }
    }

    pub(super) fn eat(&mut self, kind: SyntaxKind) -> bool {
        let is_there = self.at(kind);
        if is_there {
            self.bump();
        }
        is_there
    }

    pub(super) fn expect(&mut self, kind: SyntaxKind) -> Parsed {
        if self.eat(kind) {
            return Ok(());
        }
        self.expected(&format!("`{}`", kind.spelling().unwrap_or_default()))
    }

    pub(super) fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let text = &self.text[self.range(self.position)];
        let message = match self.nth(0) {
            END_OF_FILE => format!("expected {what}, found the end of the file"),
            FOREIGN_KEYWORD => format!("`{text}` is outside the language of map transactions"),
            UNKNOWN if text.starts_with("/*") => "this comment is never closed".to_owned(),
            UNKNOWN if text.starts_with(['"', '\'']) => "this string is never closed".to_owned(),
            STRING => format!("expected {what}, found a string"),
            _ => format!("expected {what}, found `{}`", text.escape_debug()),
        };
        self.fail(Code::Syntax, message)
    }

    pub(super) fn fail<T>(&mut self, code: Code, message: String) -> Parsed<T> {
        let range = self.range(self.position);
        // What follows from an error that took the rest of the file is no fault of its own.
        let follows =
            |last: &SourceError| last.code == Code::TooLarge || last.range.end() >= range.end();
        if !self.errors.last().is_some_and(follows) {
            self.errors.push(SourceError { code, range, message });
        }
        Err(Abandoned)
    }

    pub(super) fn start(&mut self) -> Marker {
        self.events.start()
    }

    pub(super) fn complete(&mut self, marker: Marker, kind: SyntaxKind) {
        self.events.complete(marker, kind.into());
    }

    pub(super) fn node(
        &mut self,
        kind: SyntaxKind,
        content: impl FnOnce(&mut Self) -> Parsed,
    ) -> Parsed {
        let marker = self.start();
        content(self)?;
        self.complete(marker, kind);
        Ok(())
    }

    pub(super) fn nested(&mut self, content: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_DEPTH {
            let result =
                self.fail(Code::TooLarge, format!("this nests more than {MAX_DEPTH} deep"));
            while !self.at(END_OF_FILE) {
                self.bump();
            }
            return result;
        }
        self.depth += 1;
        let result = content(self);
        self.depth -= 1;
        result
    }

    /// The end of the file is the empty range after the last token.
    fn range(&self, position: usize) -> TextRange {
        let range = |token: &(SyntaxKind, usize)| self.raw[token.1].range;
        let end = || TextRange::empty(self.tokens.last().map(range).unwrap_or_default().end());
        self.tokens.get(position).map_or_else(end, range)
    }
}
