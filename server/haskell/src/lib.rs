//! Haskell as the checks see it: projects, names and types, lowered to a small core.
//!
//! [`Program`] is the way in. What it returns holds no offsets; [`Program::locate`] gives them.
//!
//! Each layer knows only those before it: `project` (packages and modules), `items` (what a file
//! declares), `names` (imports and exports), `types` (written types), `lower` and `infer`.

mod diagnostics;
mod includes;
mod infer;
pub mod ir;
mod items;
mod library;
mod lower;
mod names;
mod pretty;
mod program;
mod project;
mod types;
mod unread;

pub use lower::keep_few_bodies;
pub use program::{Program, Project};
pub use project::{RecentParse, manifest_fault};
pub use unread::{Unread, UnreadCause};

/// Runs a step of a recursion whose depth the input decides.
fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, step)
}

/// The strongly connected components of a graph on `0..edges.len()`, each in ascending order and
/// after those that it has edges to.
fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    use petgraph::graph::{DiGraph, NodeIndex};
    let mut graph = DiGraph::<(), ()>::with_capacity(edges.len(), 0);
    // Reversed, so that independent nodes come out in their own order.
    let node = |index: usize| NodeIndex::new(edges.len() - 1 - index);
    for _ in edges {
        graph.add_node(());
    }
    for (from, targets) in edges.iter().enumerate() {
        for &to in targets {
            graph.add_edge(node(from), node(to), ());
        }
    }
    let members = |component: Vec<NodeIndex>| {
        let mut members: Vec<_> = component.iter().map(|it| edges.len() - 1 - it.index()).collect();
        members.sort_unstable();
        members
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(members).collect()
}
