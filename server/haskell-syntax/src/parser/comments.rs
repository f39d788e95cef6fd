//! Weaves trivia into the tree. Annotations are trivia to the grammar and to layout: each is parsed
//! by itself, and becomes a node whose kind depends on where it stands.

use rowan::{GreenNode, GreenToken, NodeOrToken, TextRange};

use super::{Parser, Stop};
use crate::SyntaxKind::{self, *};
use crate::lexer::{Trivia, annotation_keyword, column_after};
use crate::{ErrorKind, ParseError};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Surroundings {
    TopLevel,
    /// The right side of a definition.
    Body,
    /// Between the statements of a do block.
    Statements,
    /// Tokens that did not parse.
    Broken,
}

pub(crate) struct ParsedAnnotation {
    range: TextRange,
    /// What stands between the comment's brackets.
    inside: GreenNode,
    open_length: usize,
    close_length: usize,
    scope: Scope,
    error: Option<ParseError>,
}

/// Where an annotation has a meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    TopLevel,
    TopLevelOrDoBlock,
    /// It names a constructor, so its place does not matter.
    Anywhere,
}

impl Parser<'_> {
    pub(crate) fn take_byte_order_mark(&mut self) {
        if let length @ 1.. = self.source.start() {
            self.tree.token(WHITESPACE, TextRange::up_to((length as u32).into()));
        }
    }

    /// Parses each annotation of the file with `rule`, which returns the kind of node it made.
    pub(crate) fn read_annotations(
        &mut self,
        rule: fn(&mut Parser<'_>) -> Result<SyntaxKind, Stop>,
    ) {
        let comments = self.trivia.iter().filter(|it| it.kind == ANNOTATION_COMMENT);
        self.annotations = comments.map(|comment| self.read_annotation(*comment, rule)).collect();
    }

    fn read_annotation(
        &self,
        comment: Trivia,
        rule: fn(&mut Parser<'_>) -> Result<SyntaxKind, Stop>,
    ) -> ParsedAnnotation {
        let text = &self.source.code[comment.range];
        let open_length = if text.starts_with("{-#") { 3 } else { 2 };
        let close_length =
            ["#-}", "-}"].iter().find(|it| text.ends_with(**it)).map_or(0, |it| it.len());
        let range = usize::from(comment.range.start()) + open_length
            ..usize::from(comment.range.end()) - close_length;
        let column = column_after(comment.column, &text.as_bytes()[..open_length]);
        let mut parser = Parser::new(self.source, range, column);
        let mut kind = BROKEN_ANNOTATION;
        let result = parser.attempt(|parser| {
            let parsed = rule(parser)?;
            if !parser.at(END) {
                return Err(Stop::Expected("the end of the annotation"));
            } else if close_length == 0 {
                return Err(Stop::Expected("`-}`"));
            }
            kind = parsed;
            Ok(())
        });
        if let Err(failure) = result {
            parser.give_up(parser.tokens.len() - 1, BROKEN_ANNOTATION, failure);
        }
        let scope = match kind {
            INVARIANT => Scope::TopLevelOrDoBlock,
            CONSTRUCTOR_INVARIANT => Scope::Anywhere,
            BROKEN_ANNOTATION if annotation_keyword(text) == Some(INVARIANT_KW) => {
                Scope::TopLevelOrDoBlock
            }
            _ => Scope::TopLevel,
        };
        let (inside, mut errors) = parser.finish(ANNOTATION);
        let error = errors.pop().map(|error| ParseError { skipped: comment.range, ..error });
        ParsedAnnotation { range: comment.range, inside, open_length, close_length, scope, error }
    }

    pub(crate) fn within<T>(
        &mut self,
        surroundings: Surroundings,
        rule: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.state.surroundings, surroundings);
        let result = rule(self);
        self.state.surroundings = outer;
        result
    }

    /// Adds the trivia that stands before the current token.
    #[inline]
    pub(super) fn flush_trivia(&mut self) {
        let end = self.token(0).range.start();
        while let Some(&trivia) = self.trivia.get(self.state.next_trivia)
            && trivia.range.start() < end
        {
            self.add_trivia(trivia);
        }
    }

    fn add_trivia(&mut self, trivia: Trivia) {
        self.state.next_trivia += 1;
        match trivia.kind {
            ANNOTATION_COMMENT => self.add_annotation(trivia),
            kind => self.tree.token(kind, trivia.range),
        }
    }

    /// Pulls into the current node the invariants before the next token that are indented to `column`.
    pub(super) fn take_trailing_invariants(&mut self, column: u32) {
        if self.annotations.is_empty() {
            return;
        }
        let end = self.token(0).range.start();
        let pending =
            self.trivia[self.state.next_trivia..].iter().take_while(|it| it.range.start() < end);
        let annotations = pending.enumerate().filter(|(_, it)| it.kind == ANNOTATION_COMMENT);
        let is_broken = self.state.surroundings == Surroundings::Broken;
        let is_local = |comment: &Trivia| {
            comment.column >= column.max(self.state.top_indent + 1)
                && self.annotation(comment).is_some_and(|it| it.scope == Scope::TopLevelOrDoBlock)
        };
        // With no column to reach, more statements follow, and what is between does not end the block.
        let goes_on = column == 0 && !is_broken;
        let inside = annotations.take_while(|(_, it)| goes_on || is_local(it));
        let Some((last, _)) = inside.filter(|(_, it)| is_local(it)).last() else { return };
        self.within(
            if is_broken { Surroundings::Broken } else { Surroundings::Statements },
            |parser| {
                (0..=last).for_each(|_| parser.add_trivia(parser.trivia[parser.state.next_trivia]));
            },
        );
    }

    fn annotation(&self, comment: &Trivia) -> Option<&ParsedAnnotation> {
        let index =
            self.annotations.binary_search_by_key(&comment.range.start(), |it| it.range.start());
        self.annotations.get(index.ok()?)
    }

    #[cold]
    fn add_annotation(&mut self, comment: Trivia) {
        let Some(annotation) = self.annotation(&comment) else {
            return self.tree.token(COMMENT, comment.range);
        };
        let kind = match (self.state.surroundings, annotation.scope) {
            (Surroundings::TopLevel, _) | (_, Scope::Anywhere) => ANNOTATION,
            _ if comment.column <= self.state.top_indent => ANNOTATION,
            (Surroundings::Statements, Scope::TopLevelOrDoBlock) => INVARIANT_STMT,
            (Surroundings::Broken, _) => return self.tree.token(COMMENT, comment.range),
            _ => MISPLACED_ANNOTATION,
        };
        let misplaced = (kind == MISPLACED_ANNOTATION).then(|| annotation.misplaced());
        let error = annotation.error.clone().or(misplaced);
        let node = annotation.node(kind, &self.source.text[comment.range]);
        self.errors.extend(error);
        self.tree.push(node.into());
    }
}

impl ParsedAnnotation {
    fn node(&self, kind: SyntaxKind, text: &str) -> GreenNode {
        let token = |kind: SyntaxKind, text| NodeOrToken::Token(GreenToken::new(kind.into(), text));
        let mut children = vec![token(ANNOTATION_OPEN, &text[..self.open_length])];
        children.extend(self.inside.children().map(|it| it.to_owned()));
        if self.close_length > 0 {
            children.push(token(ANNOTATION_CLOSE, &text[text.len() - self.close_length..]));
        }
        GreenNode::new(kind.into(), children)
    }

    fn misplaced(&self) -> ParseError {
        let message = match self.scope {
            Scope::TopLevelOrDoBlock => {
                "an invariant must stand at top level or between the statements of a do block"
            }
            _ => "this annotation must stand at top level",
        };
        let (range, message) = (self.range, message.to_owned());
        ParseError { kind: ErrorKind::Annotation, message, range, skipped: range }
    }
}
