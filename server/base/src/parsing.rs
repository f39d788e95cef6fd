//! The parser toolkit: a grammar records events through markers, and they become a lossless tree.
//!
//! Each language keeps its own token cursor and tells the tree which raw token it consumed.
//! Tokens that it steps over, such as comments, are woven back in by [`Events::build`].

mod builder;
pub mod lexing;

use rowan::{GreenNode, SyntaxKind, TextRange};

use self::builder::Builder;
use crate::{Code, Diagnostic, FileRange, SourceFile};

/// A token of the text. A file's raw tokens, in order, cover every byte of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RawToken {
    pub kind: SyntaxKind,
    pub range: TextRange,
}

/// A fault that shows in parsing, or in resolving names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceError {
    pub code: Code,
    pub range: TextRange,
    pub message: String,
}

impl SourceError {
    pub fn diagnostic(&self, file: SourceFile) -> Diagnostic {
        Diagnostic::new(self.code, FileRange { file, range: self.range }, &self.message)
    }
}

#[derive(Clone, Copy, Debug)]
enum Event {
    /// `parent` is the distance to a later `Start` that wraps this node, or zero.
    Start {
        kind: SyntaxKind,
        parent: u32,
    },
    Finish,
    Token {
        kind: SyntaxKind,
        index: u32,
    },
    Nothing,
}

#[derive(Debug, Default)]
pub struct Events(Vec<Event>);

/// A node that has been opened. Dropping it leaves its children to the enclosing node.
#[derive(Debug)]
#[must_use]
pub struct Marker(u32);

#[derive(Clone, Copy, Debug)]
pub struct CompletedMarker(u32);

impl Events {
    pub fn start(&mut self) -> Marker {
        self.0.push(Event::Nothing);
        Marker(self.0.len() as u32 - 1)
    }

    pub fn complete(&mut self, marker: Marker, kind: SyntaxKind) -> CompletedMarker {
        self.0[marker.0 as usize] = Event::Start { kind, parent: 0 };
        self.0.push(Event::Finish);
        CompletedMarker(marker.0)
    }

    /// Opens a node whose first child is the finished `child`.
    pub fn precede(&mut self, child: CompletedMarker) -> Marker {
        let marker = self.start();
        if let Event::Start { parent, .. } = &mut self.0[child.0 as usize] {
            *parent = marker.0 - child.0;
        }
        marker
    }

    /// Consumes the raw token at `index`, which may be given another kind, as a contextual keyword is.
    pub fn token(&mut self, kind: SyntaxKind, index: usize) {
        self.0.push(Event::Token { kind, index: index as u32 });
    }

    /// Builds the tree. The events must describe one root node; it takes in every token left over.
    pub fn build(mut self, text: &str, tokens: &[RawToken]) -> GreenNode {
        let mut sink = Sink { builder: Builder::new(tokens.len()), text, tokens, next: 0 };
        // Nodes open only at their first token, so that no node starts with a comment or a space.
        let mut pending = Vec::new();
        let mut depth = 0_usize;
        for position in 0..self.0.len() {
            match std::mem::replace(&mut self.0[position], Event::Nothing) {
                Event::Start { kind, parent } => {
                    let outermost = pending.len();
                    pending.push(kind);
                    self.take_parents(position, parent, &mut pending);
                    pending[outermost..].reverse();
                    if depth == 0 {
                        sink.builder.start_node(pending.remove(0));
                        depth = 1;
                    }
                }
                Event::Token { kind, index } => {
                    sink.skip_to(index as usize);
                    depth += sink.open(&mut pending);
                    sink.push(kind);
                }
                Event::Finish => {
                    depth += sink.open(&mut pending);
                    depth -= 1;
                    if depth == 0 {
                        sink.skip_to(tokens.len());
                    }
                    sink.builder.finish_node();
                }
                Event::Nothing => {}
            }
        }
        sink.builder.finish()
    }

    fn take_parents(&mut self, mut position: usize, mut distance: u32, into: &mut Vec<SyntaxKind>) {
        while distance != 0 {
            position += distance as usize;
            let Event::Start { kind, parent } =
                std::mem::replace(&mut self.0[position], Event::Nothing)
            else {
                return;
            };
            into.push(kind);
            distance = parent;
        }
    }
}

struct Sink<'a> {
    builder: Builder,
    text: &'a str,
    tokens: &'a [RawToken],
    next: usize,
}

impl Sink<'_> {
    fn open(&mut self, pending: &mut Vec<SyntaxKind>) -> usize {
        let count = pending.len();
        pending.drain(..).for_each(|kind| self.builder.start_node(kind));
        count
    }

    fn skip_to(&mut self, index: usize) {
        while self.next < index {
            self.push(self.tokens[self.next].kind);
        }
    }

    fn push(&mut self, kind: SyntaxKind) {
        self.builder.token(kind, &self.text[self.tokens[self.next].range]);
        self.next += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skipped_tokens_stay_outside_the_nodes_that_follow_them() {
        let text = " a b ";
        let tokens: Vec<_> = (0..5u32)
            .map(|at| RawToken { kind: SyntaxKind(0), range: TextRange::at(at.into(), 1.into()) })
            .collect();
        let mut events = Events::default();
        let root = events.start();
        let name = events.start();
        events.token(SyntaxKind(1), 1);
        let name = events.complete(name, SyntaxKind(2));
        let call = events.precede(name);
        events.token(SyntaxKind(1), 3);
        events.complete(call, SyntaxKind(3));
        events.complete(root, SyntaxKind(4));

        let tree = events.build(text, &tokens);
        assert_eq!(tree.to_string(), text);
        let children: Vec<_> = tree.children().map(|it| (it.kind().0, it.to_string())).collect();
        assert_eq!(children, [(0, " ".into()), (3, "a b".into()), (0, " ".into())]);
    }
}
