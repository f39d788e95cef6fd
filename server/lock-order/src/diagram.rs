//! Lock orders for people: as text, and in Graphviz's dot language.

use std::fmt::Write;

use crate::{Graph, LockId};

/// The transitive reduction of one order, with its locks named.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagram {
    pub title: String,
    /// Indexed by lock.
    pub names: Vec<String>,
    pub arrows: Vec<Arrow>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arrow {
    pub before: LockId,
    pub after: LockId,
    pub on_cycle: bool,
}

impl Diagram {
    pub fn new<Cause>(
        title: impl Into<String>,
        graph: &Graph<Cause>,
        name: impl Fn(LockId) -> String,
    ) -> Diagram {
        let components = graph.components();
        let arrow = |edge: &crate::Edge<Cause>| Arrow {
            before: edge.before,
            after: edge.after,
            on_cycle: components.rank[edge.before.index()] == components.rank[edge.after.index()],
        };
        let mut arrows: Vec<_> = graph.reduction_by(&components).into_iter().map(arrow).collect();
        arrows.sort_unstable();
        Diagram { title: title.into(), names: graph.locks().map(name).collect(), arrows }
    }

    /// A line for each edge, then one for the locks that no edge touches.
    pub fn lines(&self) -> Vec<String> {
        let mut unordered: Vec<_> = self.names.iter().map(|name| Some(name.as_str())).collect();
        let mut lines = Vec::new();
        for &Arrow { before, after, on_cycle } in &self.arrows {
            let (before, after) = (before.index(), after.index());
            (unordered[before], unordered[after]) = (None, None);
            let mark = if on_cycle { "  (cycle)" } else { "" };
            lines.push(format!("{} ≺ {}{mark}", self.names[before], self.names[after]));
        }
        let unordered: Vec<_> = unordered.into_iter().flatten().collect();
        if !unordered.is_empty() {
            lines.push(format!("unordered: {}", unordered.join(", ")));
        }
        lines
    }
}

pub fn to_text(diagrams: &[Diagram]) -> String {
    let mut text = String::new();
    for diagram in diagrams {
        _ = writeln!(text, "{}", printable(&diagram.title));
        for line in diagram.lines() {
            _ = writeln!(text, "  {}", printable(&line));
        }
    }
    text
}

/// One cluster for each diagram, with the edges of cycles in red.
pub fn to_dot(diagrams: &[Diagram]) -> String {
    let mut dot = String::from("digraph locks {\n  rankdir=LR;\n");
    for (cluster, diagram) in diagrams.iter().enumerate() {
        _ = writeln!(dot, "  subgraph cluster_{cluster} {{\n    label={};", quoted(&diagram.title));
        for (lock, name) in diagram.names.iter().enumerate() {
            _ = writeln!(dot, "    n{cluster}_{lock} [label={}];", quoted(name));
        }
        for arrow in &diagram.arrows {
            let (before, after) = (arrow.before.index(), arrow.after.index());
            let style = if arrow.on_cycle { " [color=red]" } else { "" };
            _ = writeln!(dot, "    n{cluster}_{before} -> n{cluster}_{after}{style};");
        }
        dot.push_str("  }\n");
    }
    dot + "}\n"
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Graphviz reads HTML's entities in any label.
fn quoted(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;");
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;

    fn sample() -> [Diagram; 1] {
        let mut graph = Graph::with_locks(4);
        for (before, after) in [(0, 1), (1, 0), (1, 2), (0, 2)] {
            graph.require(LockId::new(before), LockId::new(after), ());
        }
        [Diagram::new("main", &graph, |lock| ["a", "b", "c", "\"d\\"][lock.index()].to_owned())]
    }

    #[test]
    fn text_marks_the_cycle() {
        expect![[r#"
            main
              a ≺ b  (cycle)
              b ≺ a  (cycle)
              b ≺ c
              unordered: "d\
        "#]]
        .assert_eq(&to_text(&sample()));
    }

    #[test]
    fn names_stay_text_in_dot() {
        let dot = to_dot(&sample());
        assert!(dot.contains(r#"n0_3 [label="\"d\\"];"#), "{dot}");
        let marked =
            to_dot(&[Diagram::new("<b>&lt;\n", &Graph::<()>::default(), |_| String::new())]);
        assert!(marked.contains("label=\"<b>&amp;lt;\u{fffd}\";"), "{marked}");
        assert!(dot.contains("n0_1 -> n0_0 [color=red];"), "{dot}");
    }
}
