//! A grammar as enums and nodes, with a way to find each child among its siblings.

use std::collections::BTreeSet;

use ungrammar::{Grammar, Node, Rule};

use crate::names;

pub(crate) struct Model {
    pub(crate) tokens: Vec<String>,
    pub(crate) rules: Vec<Definition>,
}

pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) documentation: Vec<String>,
    pub(crate) shape: Shape,
}

pub(crate) enum Shape {
    Enum(Vec<String>),
    Node(Vec<Accessor>),
}

pub(crate) struct Accessor {
    pub(crate) name: String,
    pub(crate) target: Target,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// The first token of any of these kinds.
    Token(Vec<String>),
    One(String, Place),
    Many(String, Place),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// After this many children of the same type.
    Skip(usize),
    /// After the token of this kind.
    After(String),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Count {
    Once,
    Optional,
    Many,
}

enum Child {
    Token { label: Option<String>, kinds: Vec<String> },
    Node { label: Option<String>, node: Node, count: Count },
}

impl Model {
    pub(crate) fn read(text: &str) -> Result<Model, String> {
        let grammar: Grammar = text.parse().map_err(|error: ungrammar::Error| error.to_string())?;
        let tokens = grammar.tokens().map(|token| grammar[token].name.clone()).collect();
        let mut rules = Vec::new();
        for node in grammar.iter() {
            let name = grammar[node].name.clone();
            let shape = match variants(&grammar, node) {
                Some(nodes) => {
                    Shape::Enum(nodes.iter().map(|&it| grammar[it].name.clone()).collect())
                }
                None => Shape::Node(accessors(&grammar, node)?),
            };
            rules.push(Definition { documentation: documentation(text, &name), name, shape });
        }
        Ok(Model { tokens, rules })
    }
}

fn documentation(text: &str, rule: &str) -> Vec<String> {
    let opening = format!("{rule} =");
    let above: Vec<_> = text.lines().take_while(|line| !line.starts_with(&opening)).collect();
    let comments = above.iter().rev().map_while(|line| line.strip_prefix("//"));
    let mut lines: Vec<_> = comments.map(str::to_owned).collect();
    lines.reverse();
    lines
}

fn variants(grammar: &Grammar, node: Node) -> Option<Vec<Node>> {
    let Rule::Alt(rules) = &grammar[node].rule else { return None };
    rules.iter().map(|rule| if let Rule::Node(node) = rule { Some(*node) } else { None }).collect()
}

/// The kinds of node that a rule stands for.
fn leaves(grammar: &Grammar, node: Node) -> BTreeSet<Node> {
    match variants(grammar, node) {
        Some(nodes) => nodes.into_iter().flat_map(|it| leaves(grammar, it)).collect(),
        None => BTreeSet::from([node]),
    }
}

fn flatten(
    grammar: &Grammar,
    rule: &Rule,
    label: Option<&str>,
    count: Count,
    into: &mut Vec<Child>,
) {
    let kind = |rule: &Rule| match rule {
        Rule::Token(token) => Some(names::token_kind(&grammar[*token].name)),
        _ => None,
    };
    let owned = label.map(str::to_owned);
    match rule {
        Rule::Labeled { label, rule } => flatten(grammar, rule, Some(label), count, into),
        Rule::Node(node) => into.push(Child::Node { label: owned, node: *node, count }),
        Rule::Token(_) => {
            into.push(Child::Token { label: owned, kinds: Vec::from_iter(kind(rule)) })
        }
        Rule::Alt(rules) if label.is_some() && rules.iter().all(|it| kind(it).is_some()) => {
            into.push(Child::Token {
                label: owned,
                kinds: rules.iter().filter_map(kind).collect(),
            });
        }
        Rule::Alt(rules) => {
            rules
                .iter()
                .for_each(|it| flatten(grammar, it, label, count.max(Count::Optional), into));
        }
        Rule::Seq(rules) => {
            if let Some(element) = separated_list(rules) {
                return flatten(grammar, element, label, Count::Many, into);
            }
            rules.iter().for_each(|it| flatten(grammar, it, label, count, into));
        }
        Rule::Opt(rule) => flatten(grammar, rule, label, count.max(Count::Optional), into),
        Rule::Rep(rule) => flatten(grammar, rule, label, Count::Many, into),
    }
}

/// The `T` of `T (',' T)* ','?`.
fn separated_list(rules: &[Rule]) -> Option<&Rule> {
    let ([first, Rule::Rep(rest)] | [first, Rule::Rep(rest), Rule::Opt(_)]) = rules else {
        return None;
    };
    let Rule::Seq(rest) = &**rest else { return None };
    matches!(rest.as_slice(), [Rule::Token(_), again] if again == first).then_some(first)
}

fn accessors(grammar: &Grammar, parent: Node) -> Result<Vec<Accessor>, String> {
    let mut children = Vec::new();
    flatten(grammar, &grammar[parent].rule, None, Count::Once, &mut children);
    let mut accessors: Vec<Accessor> = Vec::new();
    for (index, child) in children.iter().enumerate() {
        let accessor = match child {
            Child::Token { label, kinds } => {
                let default = kinds[0].trim_end_matches("_KW").to_lowercase();
                let name = format!("{}_token", label.clone().unwrap_or(default));
                Accessor { name, target: Target::Token(kinds.clone()) }
            }
            Child::Node { label, node, count } => {
                let ty = grammar[*node].name.clone();
                let place = place(grammar, &children, index, *node, *count).ok_or_else(|| {
                    format!(
                        "in {}, one {ty} cannot be told from its siblings",
                        grammar[parent].name
                    )
                })?;
                let (default, target) = match count {
                    Count::Many => (names::snake_case(&ty) + "s", Target::Many(ty, place)),
                    _ => (names::accessor(&ty), Target::One(ty, place)),
                };
                Accessor { name: label.clone().unwrap_or(default), target }
            }
        };
        match accessors.iter().find(|it| it.name == accessor.name) {
            None => accessors.push(accessor),
            Some(same) if same.target == accessor.target => {}
            Some(_) => return Err(format!("{} has two `{}`", grammar[parent].name, accessor.name)),
        }
    }
    Ok(accessors)
}

fn place(
    grammar: &Grammar,
    children: &[Child],
    index: usize,
    node: Node,
    count: Count,
) -> Option<Place> {
    let own = leaves(grammar, node);
    let rivals = |children: &[Child]| -> Vec<(Count, BTreeSet<Node>)> {
        let nodes = children.iter().filter_map(|child| match child {
            Child::Node { node, count, .. } => Some((*count, leaves(grammar, *node))),
            Child::Token { .. } => None,
        });
        nodes.filter(|(_, kinds)| !kinds.is_disjoint(&own)).collect()
    };
    let (earlier, later) = (rivals(&children[..index]), rivals(&children[index + 1..]));
    let countable =
        earlier.iter().all(|(count, kinds)| *count == Count::Once && kinds.is_subset(&own));
    if countable && (count == Count::Once || later.is_empty()) {
        return Some(Place::Skip(earlier.len()));
    }
    let [before @ .., Child::Token { kinds, .. }] = &children[..index] else { return None };
    let repeated =
        before.iter().any(|it| matches!(it, Child::Token { kinds: other, .. } if other == kinds));
    let bounded = count != Count::Many || later.is_empty();
    (kinds.len() == 1 && !repeated && bounded).then(|| Place::After(kinds[0].clone()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn targets(rule: &str) -> Result<Vec<Target>, String> {
        let model = Model::read(&format!("Root = {rule}\nItem = 'item'"))?;
        let Some(Shape::Node(accessors)) = model.rules.into_iter().next().map(|it| it.shape) else {
            return Ok(Vec::new());
        };
        let targets = accessors.into_iter().map(|it| it.target);
        Ok(targets.filter(|it| !matches!(it, Target::Token(_))).collect())
    }

    #[test]
    fn children_of_one_type_are_told_apart_by_count_or_by_token() {
        let one = |place| Target::One("Item".to_owned(), place);
        assert_eq!(
            targets("from:Item (',' then:Item)? '..' to:Item?").unwrap(),
            [
                one(Place::Skip(0)),
                one(Place::After("COMMA".to_owned())),
                one(Place::After("DOT_DOT".to_owned()))
            ]
        );
    }

    #[test]
    fn an_ambiguous_child_is_refused() {
        let error = targets("first:Item? second:Item").unwrap_err();
        assert_eq!(error, "in Root, one Item cannot be told from its siblings");
    }
}
