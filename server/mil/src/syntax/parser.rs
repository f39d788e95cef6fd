//! The cursor over tokens that the grammar drives.

use base::parsing::{CompletedMarker, Events, Marker, RawToken};
use base::{Code, TextRange, TextSize};
use rowan::Language;

use super::SyntaxKind::{self, *};
use super::{MAX_DEPTH, Mil, Parse, SourceError};

/// The error has been recorded; the rest of the header or instruction is skipped.
pub(super) struct Abandoned;

pub(super) type Parsed<T = ()> = Result<T, Abandoned>;

#[derive(Clone, Copy)]
struct Token {
    kind: SyntaxKind,
    starts_line: bool,
    raw_index: u32,
}

pub(super) struct Parser<'text> {
    text: &'text str,
    raw: &'text [RawToken],
    /// Without trivia.
    tokens: Vec<Token>,
    position: usize,
    /// Where the current instruction began, if in one. The end of its line is then a token.
    instruction: Option<usize>,
    depth: usize,
    events: Events,
    errors: Vec<SourceError>,
}

impl<'text> Parser<'text> {
    pub(super) fn new(text: &'text str, raw: &'text [RawToken]) -> Parser<'text> {
        let mut tokens = Vec::with_capacity(raw.len());
        let mut starts_line = true;
        for (raw_index, token) in (0..).zip(raw) {
            let kind = Mil::kind_from_raw(token.kind);
            if kind == WHITESPACE {
                starts_line |= text[token.range].bytes().any(|it| it == b'\n' || it == b'\r');
            } else if !kind.is_trivia() {
                tokens.push(Token {
                    kind,
                    starts_line: std::mem::take(&mut starts_line),
                    raw_index,
                });
            }
        }
        let (events, errors) = Default::default();
        Parser { text, raw, tokens, position: 0, instruction: None, depth: 0, events, errors }
    }

    pub(super) fn finish(self) -> Parse {
        Parse { green: self.events.build(self.text, self.raw), errors: self.errors }
    }

    pub(super) fn nth(&self, ahead: usize) -> SyntaxKind {
        let at = self.position + ahead;
        match self.tokens.get(at) {
            None => END_OF_FILE,
            Some(token) if token.starts_line && self.instruction.is_some_and(|it| it < at) => {
                END_OF_LINE
            }
            Some(token) => token.kind,
        }
    }

    pub(super) fn current(&self) -> SyntaxKind {
        self.nth(0)
    }

    pub(super) fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    pub(super) fn current_text(&self) -> &'text str {
        &self.text[self.current_range()]
    }

    pub(super) fn bump(&mut self) {
        self.bump_as(self.tokens[self.position].kind);
    }

    pub(super) fn bump_as(&mut self, kind: SyntaxKind) {
        self.events.token(kind.into(), self.tokens[self.position].raw_index as usize);
        self.position += 1;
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
        let found = match self.current() {
            END_OF_FILE => "the end of the file".to_owned(),
            END_OF_LINE => "the end of the line".to_owned(),
            _ => format!("`{}`", self.current_text().escape_debug()),
        };
        self.fail(Code::Syntax, format!("expected {what}, found {found}"))
    }

    pub(super) fn fail<T>(&mut self, code: Code, message: String) -> Parsed<T> {
        let range = self.current_range();
        if self.errors.last().is_none_or(|last| last.range != range) {
            self.errors.push(SourceError { code, range, message });
        }
        Err(Abandoned)
    }

    pub(super) fn start(&mut self) -> Marker {
        self.events.start()
    }

    pub(super) fn complete(&mut self, marker: Marker, kind: SyntaxKind) -> CompletedMarker {
        self.events.complete(marker, kind.into())
    }

    pub(super) fn precede(&mut self, child: CompletedMarker) -> Marker {
        self.events.precede(child)
    }

    pub(super) fn node(
        &mut self,
        kind: SyntaxKind,
        content: impl FnOnce(&mut Self) -> Parsed,
    ) -> Parsed<CompletedMarker> {
        let marker = self.start();
        content(self)?;
        Ok(self.complete(marker, kind))
    }

    pub(super) fn nested<T>(&mut self, content: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_DEPTH {
            return self.fail(Code::TooLarge, format!("types nest more than {MAX_DEPTH} deep"));
        }
        self.depth += 1;
        let result = content(self);
        self.depth -= 1;
        result
    }

    /// Parses one instruction, and skips what is left of it if it fails.
    pub(super) fn on_one_line<T>(
        &mut self,
        content: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let start = self.position;
        self.instruction = Some(start);
        let result = content(self);
        if result.is_err() {
            self.skip_instruction(start);
        }
        self.instruction = None;
        result
    }

    /// Stops before a `}` only if it can be the block's: one of a lock set has more after it.
    fn skip_instruction(&mut self, start: usize) {
        let ends = |kind| matches!(kind, END_OF_FILE | END_OF_LINE | SEMICOLON);
        let count =
            |kind| self.tokens[start..self.position].iter().filter(|it| it.kind == kind).count();
        let mut open_sets = count(L_BRACE).saturating_sub(count(R_BRACE));
        while !ends(self.current()) {
            match self.current() {
                L_BRACE => open_sets += 1,
                R_BRACE if open_sets > 0 => open_sets -= 1,
                R_BRACE if ends(self.nth(1)) || self.nth(1) == IDENTIFIER => break,
                _ => {}
            }
            self.bump();
        }
    }

    /// An end is the empty range after the last token, on that token's line.
    fn current_range(&self) -> TextRange {
        let range = |position: usize| self.raw[self.tokens[position].raw_index as usize].range;
        match self.current() {
            END_OF_FILE | END_OF_LINE => {
                let last = self.position.checked_sub(1);
                TextRange::empty(last.map_or(TextSize::new(0), |last| range(last).end()))
            }
            _ => range(self.position),
        }
    }
}
