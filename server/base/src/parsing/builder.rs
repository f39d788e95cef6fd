//! Builds a green tree. Rowan's own builder shares all equal tokens and small nodes through tables
//! that grow with the file, until each look-up misses the processor's cache. This one shares only
//! those that it has seen lately.

use std::hash::BuildHasher;

use rowan::{GreenNode, GreenToken, NodeOrToken, SyntaxKind};
use rustc_hash::FxBuildHasher;

const MOST_SLOTS: usize = 4096;

pub(super) struct Builder {
    /// Each open node, with the place of its first child.
    open: Vec<(SyntaxKind, usize)>,
    /// Each with a hash of its content.
    children: Vec<(u64, NodeOrToken<GreenNode, GreenToken>)>,
    tokens: Vec<Option<GreenToken>>,
    nodes: Vec<Option<(u64, GreenNode)>>,
}

impl Builder {
    pub(super) fn new(token_count: usize) -> Builder {
        let slots = token_count.next_power_of_two().min(MOST_SLOTS);
        let (tokens, nodes) = (vec![None; slots], vec![None; slots]);
        Builder { open: Vec::new(), children: Vec::new(), tokens, nodes }
    }

    pub(super) fn start_node(&mut self, kind: SyntaxKind) {
        self.open.push((kind, self.children.len()));
    }

    pub(super) fn token(&mut self, kind: SyntaxKind, text: &str) {
        let hash = FxBuildHasher.hash_one((kind, text));
        let token = match slot(&mut self.tokens, hash) {
            Some(token) if token.kind() == kind && token.text() == text => token,
            slot => slot.insert(GreenToken::new(kind, text)),
        };
        self.children.push((hash, token.clone().into()));
    }

    pub(super) fn finish_node(&mut self) {
        let (kind, first) = self.open.pop().expect("a node is open");
        let children = &self.children[first..];
        let hash = children
            .iter()
            .fold(kind.0.into(), |hash: u64, it| FxBuildHasher.hash_one((hash, it.0)));
        let is_same = |node: &GreenNode| {
            node.kind() == kind
                && node
                    .children()
                    .map(|it| it.to_owned())
                    .eq(children.iter().map(|it| it.1.clone()))
        };
        let node = match slot(&mut self.nodes, hash) {
            Some((known, node)) if *known == hash && is_same(node) => node.clone(),
            slot => {
                let node = GreenNode::new(kind, self.children.drain(first..).map(|it| it.1));
                slot.insert((hash, node)).1.clone()
            }
        };
        self.children.truncate(first);
        self.children.push((hash, node.into()));
    }

    pub(super) fn finish(mut self) -> GreenNode {
        self.children.pop().and_then(|it| it.1.into_node()).expect("the events describe one node")
    }
}

fn slot<T>(table: &mut [T], hash: u64) -> &mut T {
    &mut table[hash as usize & (table.len() - 1)]
}
