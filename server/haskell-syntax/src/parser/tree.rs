//! Builds the green tree bottom-up on a stack, which makes wrapping and going back cheap.

use rowan::{GreenNode, GreenToken, NodeOrToken, TextRange};
use rustc_hash::FxHashMap;

use crate::SyntaxKind::{self, *};

pub(super) type Element = NodeOrToken<GreenNode, GreenToken>;

/// A place on the stack: the first child of a node that is yet to be completed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Marker(usize);

pub(super) struct Builder<'a> {
    text: &'a str,
    stack: Vec<Element>,
    /// The place on the stack and the height of each node that is more than a leaf.
    heights: Vec<(usize, u32)>,
    /// Equal tokens and leaves share their memory.
    one_byte_tokens: Vec<Option<GreenToken>>,
    tokens: FxHashMap<(SyntaxKind, &'a str), GreenToken>,
    leaves: FxHashMap<(SyntaxKind, &'a str), GreenNode>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(text: &'a str, token_count: usize) -> Self {
        let capacity = (token_count / 4).min(4096);
        Builder {
            text,
            stack: Vec::new(),
            heights: Vec::new(),
            one_byte_tokens: vec![None; 128],
            tokens: FxHashMap::with_capacity_and_hasher(capacity / 2, Default::default()),
            leaves: FxHashMap::with_capacity_and_hasher(capacity, Default::default()),
        }
    }

    pub(super) fn marker(&self) -> Marker {
        Marker(self.stack.len())
    }

    pub(super) fn truncate(&mut self, Marker(first): Marker) {
        self.stack.truncate(first);
        while self.heights.pop_if(|it| it.0 >= first).is_some() {}
    }

    pub(super) fn push(&mut self, element: Element) {
        self.stack.push(element);
    }

    pub(super) fn token(&mut self, kind: SyntaxKind, range: TextRange) {
        let text = &self.text[range];
        let new = || GreenToken::new(kind.into(), text);
        let token = match text.as_bytes() {
            &[byte] => match &mut self.one_byte_tokens[usize::from(byte)] {
                Some(token) if token.kind() == kind.into() => token.clone(),
                slot => slot.insert(new()).clone(),
            },
            _ if matches!(kind, COMMENT | STRING) => new(),
            _ => self.tokens.entry((kind, text)).or_insert_with(new).clone(),
        };
        self.stack.push(token.into());
    }

    pub(super) fn leaf(
        &mut self,
        token: SyntaxKind,
        range: TextRange,
        inner: SyntaxKind,
        outer: Option<SyntaxKind>,
    ) {
        let text = &self.text[range];
        let node = self.leaves.entry((outer.unwrap_or(inner), text)).or_insert_with(|| {
            let node = GreenNode::new(inner.into(), [GreenToken::new(token.into(), text).into()]);
            outer.into_iter().fold(node, |node, outer| GreenNode::new(outer.into(), [node.into()]))
        });
        self.stack.push(node.clone().into());
    }

    /// Returns the node's height, as [`crate::limits::HEIGHT`] counts it.
    pub(super) fn complete(&mut self, Marker(first): Marker, kind: SyntaxKind) -> u32 {
        let mut height = 0;
        while let Some((_, child)) = self.heights.pop_if(|it| it.0 >= first) {
            height = height.max(child);
        }
        height += match kind {
            APP_EXPR | APP_TYPE | CON_PAT | INFIX_EXPR | INFIX_PAT | INFIX_TYPE | DO_EXPR
            | REC_STMT | QUALIFIERS | GUARDED_EXPR | RHS | MULTI_WAY_IF_EXPR | LAMBDA_EXPR
            | FUNCTION_CLAUSE | PROJECTION_EXPR | FIELD_BIND => {
                self.stack[first..].iter().filter(|it| it.as_node().is_some()).count() as u32
            }
            // These nest in the tree itself without the parser recursing, and dropping a tree recurses.
            FIELD_EXPR | RECORD_EXPR => 8,
            _ => 1,
        };
        let node = GreenNode::new(kind.into(), self.stack.drain(first..));
        self.stack.push(node.into());
        self.heights.push((first, height));
        height
    }

    pub(super) fn finish(self, kind: SyntaxKind) -> GreenNode {
        GreenNode::new(kind.into(), self.stack)
    }
}
