//! The token cursor that the grammar drives. It applies the layout rule as it goes: a token that
//! starts a line at or left of the current block's indentation looks like the end of the input.

mod comments;
mod layout;
mod tree;

use std::ops::Range;

pub(crate) use comments::{ParsedAnnotation, Surroundings};
use rowan::{GreenNode, TextRange};
pub(crate) use tree::Marker;

use crate::SyntaxKind::{self, *};
use crate::lexer::{self, Token, Trivia};
use crate::preprocess::Source;
use crate::{ErrorKind, Extension, ParseError, limits};

/// A failed item that ran on for more tokens than this keeps them, so that recovery stays linear.
const MAX_REREAD: usize = 256;

/// Why a declaration or an annotation is given up. Nothing smaller recovers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    Expected(&'static str),
    ExpectedToken(SyntaxKind),
    TooDeep,
    TooTall,
}

pub(crate) type Parsed<T = ()> = Result<T, Stop>;

pub(crate) struct Parser<'a> {
    source: &'a Source<'a>,
    tokens: Vec<Token>,
    trivia: Vec<Trivia>,
    /// In order of position.
    annotations: Vec<ParsedAnnotation>,
    tree: tree::Builder<'a>,
    errors: Vec<ParseError>,
    state: State,
}

/// All that going back must restore.
#[derive(Clone, Copy)]
struct State {
    position: usize,
    next_trivia: usize,
    /// The column of the innermost layout block, or zero inside braces.
    indent: u32,
    top_indent: u32,
    /// A token that layout does not hide: the first of the current item.
    released: usize,
    depth: u32,
    surroundings: Surroundings,
}

#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    state: State,
    marker: Marker,
    errors: usize,
}

/// A [`Stop`], with the place where it happened.
#[derive(Clone, Copy)]
pub(crate) struct Failure {
    stop: Stop,
    position: usize,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(source: &'a Source<'a>, range: Range<usize>, column: u32) -> Self {
        let lexed = lexer::lex(&source.code, range, column, source.extensions);
        Parser {
            source,
            tree: tree::Builder::new(source.text, lexed.tokens.len()),
            tokens: lexed.tokens,
            trivia: source.reveal(lexed.trivia),
            annotations: Vec::new(),
            errors: Vec::new(),
            state: State {
                position: 0,
                next_trivia: 0,
                indent: 0,
                top_indent: 1,
                released: 0,
                depth: 0,
                surroundings: Surroundings::TopLevel,
            },
        }
    }

    /// Makes the root of all that was parsed, and of the trivia that is left.
    pub(crate) fn finish(mut self, kind: SyntaxKind) -> (GreenNode, Vec<ParseError>) {
        self.flush_trivia();
        (self.tree.finish(kind), self.errors)
    }

    pub(crate) fn has(&self, extension: Extension) -> bool {
        self.source.extensions.contains(extension)
    }

    /// Whether a CPP directive stands inside a string, whose text then misleads.
    pub(crate) fn has_interrupted_string(&self) -> bool {
        let mut strings = self.tokens.iter().filter(|it| it.kind == STRING);
        !self.source.hidden.is_empty()
            && strings.any(|it| self.source.hidden_in(it.range).next().is_some())
    }

    #[inline]
    fn token(&self, ahead: usize) -> &Token {
        &self.tokens[(self.state.position + ahead).min(self.tokens.len() - 1)]
    }

    #[inline]
    pub(crate) fn current(&self) -> SyntaxKind {
        self.nth(0)
    }

    #[inline]
    pub(crate) fn nth(&self, ahead: usize) -> SyntaxKind {
        let token = self.token(ahead);
        let is_hidden = token.starts_line
            && token.column <= self.state.indent
            && self.state.position + ahead != self.state.released;
        if is_hidden { END } else { token.kind }
    }

    /// The kind of a token, whatever layout says.
    pub(crate) fn raw(&self, ahead: usize) -> SyntaxKind {
        self.token(ahead).kind
    }

    pub(crate) fn text(&self, ahead: usize) -> &'a str {
        &self.source.text[self.token(ahead).range]
    }

    #[inline]
    pub(crate) fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    /// Whether a name or operator is spelled as `kind` is, which has a meaning only in some places.
    pub(crate) fn spells(&self, ahead: usize, kind: SyntaxKind) -> bool {
        self.nth(ahead) != END && Some(self.text(ahead)) == kind.spelling()
    }

    /// Whether a token follows the one before it with nothing in between.
    pub(crate) fn is_glued(&self, ahead: usize) -> bool {
        let previous =
            (self.state.position + ahead).checked_sub(1).and_then(|it| self.tokens.get(it));
        previous.is_some_and(|it| it.range.end() == self.token(ahead).range.start())
    }

    /// Whether the current token touches an operand on its left.
    pub(crate) fn follows_operand(&self) -> bool {
        self.is_glued(0) && lexer::ends_operand(self.tokens[self.state.position - 1].kind)
    }

    /// How far ahead the token is that follows this one, or this pair of brackets.
    pub(crate) fn after(&self, ahead: usize) -> usize {
        (self.token(ahead).partner as usize + 1 - self.state.position).max(ahead + 1)
    }

    /// How far ahead the first token is that is `wanted`, not looking inside brackets. The search
    /// also stops at the end of the current item or brackets.
    #[inline]
    pub(crate) fn find(&self, mut ahead: usize, wanted: impl Fn(SyntaxKind) -> bool) -> usize {
        loop {
            let kind = self.nth(ahead);
            if matches!(kind, END | SEMICOLON) || lexer::is_closing_bracket(kind) || wanted(kind) {
                return ahead;
            }
            ahead = self.after(ahead);
        }
    }

    pub(crate) fn retag(&mut self, ahead: usize, kind: SyntaxKind) {
        self.tokens[self.state.position + ahead].kind = kind;
    }

    pub(crate) fn bump(&mut self) {
        self.bump_as(self.raw(0));
    }

    pub(crate) fn bump_as(&mut self, kind: SyntaxKind) {
        if self.raw(0) != END {
            self.flush_trivia();
            self.tree.token(kind, self.token(0).range);
            self.state.position += 1;
        }
    }

    /// Takes one token as a node of kind `inner`, itself the only child of `outer` if there is one.
    pub(crate) fn bump_leaf(&mut self, inner: SyntaxKind, outer: Option<SyntaxKind>) {
        self.flush_trivia();
        let Token { kind, range, .. } = *self.token(0);
        self.tree.leaf(kind, range, inner, outer);
        self.state.position += 1;
    }

    #[inline]
    pub(crate) fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump_as(kind);
        }
        found
    }

    pub(crate) fn eat_spelled(&mut self, kind: SyntaxKind) -> bool {
        let found = self.spells(0, kind);
        if found {
            self.bump_as(kind);
        }
        found
    }

    pub(crate) fn expect(&mut self, kind: SyntaxKind) -> Parsed {
        if self.eat(kind) { Ok(()) } else { Err(Stop::ExpectedToken(kind)) }
    }

    pub(crate) fn expect_spelled(&mut self, kind: SyntaxKind) -> Parsed {
        if self.eat_spelled(kind) { Ok(()) } else { Err(Stop::ExpectedToken(kind)) }
    }

    /// Marks the next token as the start of any number of nodes, the innermost completed first.
    #[inline]
    pub(crate) fn start(&mut self) -> Marker {
        self.flush_trivia();
        self.tree.marker()
    }

    pub(crate) fn complete(&mut self, marker: Marker, kind: SyntaxKind) -> Parsed {
        if self.tree.complete(marker, kind) > limits::HEIGHT { Err(Stop::TooTall) } else { Ok(()) }
    }

    /// Like [`Parser::complete`], for a node that adds too little to pass the limit of height.
    pub(crate) fn wrap(&mut self, marker: Marker, kind: SyntaxKind) {
        self.tree.complete(marker, kind);
    }

    pub(crate) fn node(
        &mut self,
        kind: SyntaxKind,
        rule: impl FnOnce(&mut Self) -> Parsed,
    ) -> Parsed {
        let marker = self.start();
        rule(self)?;
        self.complete(marker, kind)
    }

    /// Every cycle of the grammar passes through here.
    pub(crate) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.state.depth == limits::NESTING {
            return Err(Stop::TooDeep);
        }
        self.state.depth += 1;
        let result = rule(self);
        self.state.depth -= 1;
        result
    }

    /// One or more, separated by commas.
    pub(crate) fn commas(&mut self, mut rule: impl FnMut(&mut Self) -> Parsed) -> Parsed<usize> {
        let mut count = 1;
        rule(self)?;
        while self.eat(COMMA) {
            rule(self)?;
            count += 1;
        }
        Ok(count)
    }

    /// The current token, any number separated by commas, and `close`.
    pub(crate) fn delimited(
        &mut self,
        close: SyntaxKind,
        rule: impl FnMut(&mut Self) -> Parsed,
    ) -> Parsed<usize> {
        self.bump();
        let count = if self.at(close) { 0 } else { self.commas(rule)? };
        self.expect(close).map(|()| count)
    }

    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        let marker = self.start();
        Checkpoint { state: self.state, marker, errors: self.errors.len() }
    }

    pub(crate) fn rewind(&mut self, checkpoint: Checkpoint) {
        self.state = checkpoint.state;
        self.tree.truncate(checkpoint.marker);
        self.errors.truncate(checkpoint.errors);
    }

    /// Runs a rule, and leaves no trace of it if it fails.
    pub(crate) fn attempt(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Parsed,
    ) -> Result<(), Failure> {
        let checkpoint = self.checkpoint();
        rule(self).map_err(|stop| {
            let failure = Failure { stop, position: self.state.position };
            self.rewind(checkpoint);
            failure
        })
    }

    /// Takes `count` tokens as a node of `kind`, and reports why they did not parse.
    pub(crate) fn give_up(&mut self, count: usize, kind: SyntaxKind, failure: Failure) {
        let read = failure.position - self.state.position;
        let count = if read > count + MAX_REREAD { read } else { count };
        let marker = self.start();
        let first = *self.token(0);
        let last = *self.token(count.saturating_sub(1));
        let (range, found) = if failure.position < self.state.position + count {
            let token = self.tokens[failure.position];
            (token.range, format!("found {}", describe(token.kind, &self.source.text[token.range])))
        } else {
            (last.range, "but nothing follows".to_owned())
        };
        let expected =
            if kind == BROKEN_ANNOTATION { ErrorKind::Annotation } else { ErrorKind::Code };
        let (error_kind, message) = match failure.stop {
            Stop::Expected(what) => (expected, format!("expected {what}, {found}")),
            Stop::ExpectedToken(token) => {
                (expected, format!("expected `{}`, {found}", token.spelling().unwrap_or("|]")))
            }
            Stop::TooDeep => {
                (ErrorKind::TooLarge, format!("this is nested more than {} deep", limits::NESTING))
            }
            Stop::TooTall => {
                let message = "arguments, operands, operators and statements in a row";
                (ErrorKind::TooLarge, format!("this has more than {} {message}", limits::HEIGHT))
            }
        };
        let skipped = TextRange::new(first.range.start(), last.range.end());
        self.errors.push(ParseError { kind: error_kind, message, range, skipped });
        self.within(Surroundings::Broken, |parser| {
            (0..count).for_each(|_| parser.bump());
            parser.take_trailing_invariants(0);
        });
        self.wrap(marker, kind);
    }
}

fn describe(kind: SyntaxKind, text: &str) -> String {
    match kind {
        ERROR if text.starts_with('"') => "a string that is not closed".to_owned(),
        ERROR if text.starts_with("{-") => "a comment that is not closed".to_owned(),
        ERROR if text.starts_with('[') => "a quasi-quote that is not closed".to_owned(),
        ERROR => format!(
            "the character `{}`",
            text.chars().take(1).flat_map(char::escape_debug).collect::<String>()
        ),
        STRING => "a string".to_owned(),
        QUASI_QUOTE => "a quasi-quote".to_owned(),
        _ => format!("`{}`", text.chars().take(40).collect::<String>()),
    }
}
