//! What comes before the lexer: literate prose and CPP.
//!
//! Text that is not code is blanked out byte for byte, so offsets keep their meaning. Only the
//! expansion of a macro moves text, and [`OffsetMap`] leads back from that.

mod condition;
mod directives;
mod flags;
mod literate;
mod macros;

use std::borrow::Cow;
use std::ops::Range;

use rowan::{TextRange, TextSize};

pub use flags::CppFlag;

use crate::lexer::{Trivia, header_options, header_pragmas, text_range};
use crate::{Extension, Extensions, ParseError, ParseOptions, SourceStyle, SyntaxKind};

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// A text, ready for the lexer.
pub(crate) struct Source<'a> {
    /// What the tree holds.
    pub(crate) text: &'a str,
    /// The same with all that is `hidden` blanked out.
    pub(crate) code: Cow<'a, str>,
    /// In order and disjoint.
    pub(crate) hidden: Vec<(TextRange, SyntaxKind)>,
    pub(crate) extensions: Extensions,
}

/// What CPP found in a file.
#[derive(Default)]
pub(crate) struct Preprocessed {
    /// In order and disjoint.
    pub(crate) replacements: Vec<(TextRange, String)>,
    pub(crate) errors: Vec<ParseError>,
    pub(crate) missing_includes: Vec<TextRange>,
}

impl Preprocessed {
    /// Whether `range` is a macro or an `#include` that was too large to expand.
    pub(crate) fn failed_at(&self, range: TextRange) -> bool {
        let found = self.replacements.binary_search_by_key(&range.start(), |it| it.0.start());
        found.is_ok_and(|index| self.replacements[index].1 == directives::POISON)
    }
}

pub(crate) fn preprocess<'a>(
    text: &'a str,
    options: &ParseOptions<'_>,
) -> (Source<'a>, Preprocessed) {
    let mut source = Source::plain(text, options.extensions);
    let start = source.start();
    if options.style == SourceStyle::Literate {
        source.hide(literate::prose(text, start));
    }
    source.extensions = header_pragmas(&source.code, start, options.extensions);
    if !source.extensions.contains(Extension::CPP) {
        return (source, Preprocessed::default());
    }
    let own = header_options(&source.code, start, source.extensions);
    let flags = CppFlag::among(options.cpp_options.iter().map(String::as_str).chain(own));
    let (hidden, preprocessed) = directives::run(&source.code, start, &flags, options.include);
    source.hide(hidden);
    source.extensions = header_pragmas(&source.code, start, options.extensions);
    source.extensions.apply("CPP");
    (source, preprocessed)
}

impl<'a> Source<'a> {
    pub(crate) fn plain(text: &'a str, extensions: Extensions) -> Self {
        Source { text, code: Cow::Borrowed(text), hidden: Vec::new(), extensions }
    }

    /// Where the first line starts.
    pub(crate) fn start(&self) -> usize {
        if self.text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
    }

    fn hide(&mut self, regions: Vec<(TextRange, SyntaxKind)>) {
        if regions.is_empty() {
            return;
        }
        let mut code = String::with_capacity(self.code.len());
        for (range, _) in &regions {
            code.push_str(&self.code[code.len()..range.start().into()]);
            let blank = |byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' };
            code.extend(self.code[*range].bytes().map(blank));
        }
        code.push_str(&self.code[code.len()..]);
        self.code = Cow::Owned(code);
        // An inactive branch of a literate file swallows the prose inside it.
        self.hidden.extend(regions);
        self.hidden.sort_by_key(|(range, _)| (range.start(), std::cmp::Reverse(range.end())));
        self.hidden.dedup_by(|later, earlier| later.0.start() < earlier.0.end());
    }

    /// Gives the hidden regions, which the lexer saw as white space, their own kinds.
    pub(crate) fn reveal(&self, trivia: Vec<Trivia>) -> Vec<Trivia> {
        if self.hidden.is_empty() {
            return trivia;
        }
        let mut revealed = Vec::with_capacity(trivia.len());
        for piece in trivia {
            let (mut start, end) = (piece.range.start(), piece.range.end());
            if piece.kind == SyntaxKind::WHITESPACE {
                for &(region, kind) in self.hidden_in(piece.range) {
                    let region = region.intersect(piece.range).unwrap_or(region);
                    revealed.push(Trivia { range: TextRange::new(start, region.start()), ..piece });
                    revealed.push(Trivia { range: region, kind, ..piece });
                    start = region.end();
                }
            }
            revealed.push(Trivia { range: TextRange::new(start, end), ..piece });
        }
        revealed.retain(|piece| !piece.range.is_empty());
        revealed
    }

    pub(crate) fn hidden_in(
        &self,
        range: TextRange,
    ) -> impl Iterator<Item = &(TextRange, SyntaxKind)> {
        let first = self.hidden.partition_point(|it| it.0.end() <= range.start());
        self.hidden[first..].iter().take_while(move |it| it.0.start() < range.end())
    }
}

/// The lines from `start` on, without their ends: LF, CRLF or CR.
fn lines(text: &str, mut start: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let length = rest.bytes().take_while(|it| !matches!(it, b'\n' | b'\r')).count();
        let line = start..start + length;
        start = line.end + if rest[length..].starts_with("\r\n") { 2 } else { 1 };
        Some(line)
    })
}

/// Pairs the range of each expansion with the range of the macro call that it replaced.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct OffsetMap(Vec<(TextRange, TextRange)>);

impl OffsetMap {
    pub(crate) fn expand(code: &str, replacements: &[(TextRange, String)]) -> (String, OffsetMap) {
        let (mut text, mut map, mut copied) = (String::new(), Vec::new(), 0);
        for (call, expansion) in replacements {
            text.push_str(&code[copied..call.start().into()]);
            map.push((text_range(text.len()..text.len() + expansion.len()), *call));
            text.push_str(expansion);
            copied = call.end().into();
        }
        (text + &code[copied..], OffsetMap(map))
    }

    pub(crate) fn original(&self, range: TextRange) -> TextRange {
        translate(&self.0, range, |&(expansion, call)| (expansion, call))
    }

    pub(crate) fn expanded(&self, range: TextRange) -> TextRange {
        translate(&self.0, range, |&(expansion, call)| (call, expansion))
    }
}

/// A range that reaches into the first of a pair is widened to the whole of the second.
fn translate<T>(
    pairs: &[T],
    range: TextRange,
    pair: impl Fn(&T) -> (TextRange, TextRange),
) -> TextRange {
    let shift = |offset: TextSize, count: usize, edge: fn(TextRange) -> TextSize| {
        let Some((from, to)) = pairs[..count].last().map(&pair) else { return offset };
        if offset < from.end() { edge(to) } else { to.end() + (offset - from.end()) }
    };
    let before_start = pairs.partition_point(|it| pair(it).0.start() <= range.start());
    let before_end = pairs.partition_point(|it| pair(it).0.start() < range.end());
    let start = shift(range.start(), before_start, TextRange::start);
    TextRange::new(start, shift(range.end(), before_end, TextRange::end).max(start))
}
