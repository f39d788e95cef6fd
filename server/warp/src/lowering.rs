//! From the tree to a control-flow graph for each method, with names and types checked.

mod body;
mod expressions;

use std::sync::Arc;

use base::{Code, TextRange};
use rowan::ast::AstNode;
use smol_str::SmolStr;

use crate::program::{MAX_METHODS, Method, Point, Type};
use crate::syntax::{Parse, SourceError, SyntaxKind, ast};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lowered {
    /// Only the methods that have no error.
    pub(crate) methods: Vec<(Arc<Method>, SourceMap)>,
    /// Those of parsing too.
    pub(crate) errors: Vec<SourceError>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SourceMap {
    pub(crate) name: TextRange,
    /// From the name to the end of the parameters.
    pub(crate) header: TextRange,
    points: Vec<TextRange>,
}

impl SourceMap {
    pub(crate) fn point(&self, point: Point) -> TextRange {
        self.points[point.index()]
    }
}

impl Lowered {
    pub(crate) fn new(parse: &Parse) -> Lowered {
        let mut lowered = Lowered { methods: Vec::new(), errors: parse.errors.clone() };
        let mut members = Vec::new();
        collect_members(parse.tree().items(), &mut members);
        let map = lowered.shared_map(&members);
        let methods = members.iter().filter_map(|item| match item {
            ast::Item::Method(method) => Some(method),
            _ => None,
        });
        for (count, method) in methods.enumerate() {
            if count == MAX_METHODS {
                let message = format!("a file may have at most {MAX_METHODS} methods");
                lowered.errors.push(error(Code::TooLarge, method, message));
                break;
            }
            if method.syntax().descendants().all(|node| node.kind() != SyntaxKind::BROKEN) {
                lowered.methods.extend(body::lower(method, map.as_deref(), &mut lowered.errors));
            }
        }
        lowered
    }

    /// The map's name; none if its declaration is in doubt.
    fn shared_map(&mut self, members: &[ast::Item]) -> Option<SmolStr> {
        let mut maps = members.iter().filter_map(|item| match item {
            ast::Item::Field(field) if text(&field.ty()?.name()?).ends_with("Map") => field.name(),
            _ => None,
        });
        let Some(first) = maps.next() else {
            let is_in_doubt = members.iter().any(|item| {
                matches!(item, ast::Item::Broken(it) if it.syntax().to_string().contains("Map"))
            });
            return (!is_in_doubt).then(|| "m".into());
        };
        let Some(second) = maps.next() else { return Some(text(&first)) };
        let message =
            format!("a file has one shared map, and `{}` is declared first", text(&first));
        self.errors.push(error(Code::TypeMismatch, &second, message));
        None
    }
}

fn collect_members(items: impl Iterator<Item = ast::Item>, into: &mut Vec<ast::Item>) {
    for item in items {
        match item {
            ast::Item::Class(class) => collect_members(class.items(), into),
            member => into.push(member),
        }
    }
}

trait Node: AstNode<Language = crate::syntax::Warp> {
    fn range(&self) -> TextRange {
        self.syntax().text_range()
    }
}

impl<N: AstNode<Language = crate::syntax::Warp>> Node for N {}

fn error(code: Code, node: &impl Node, message: String) -> SourceError {
    SourceError { code, range: node.range(), message }
}

fn text(name: &ast::Name) -> SmolStr {
    name.identifier_token().map(|token| token.text().into()).unwrap_or_default()
}

fn type_named(name: &str) -> Type {
    match name {
        "Key" => Type::Key,
        "boolean" => Type::Flag,
        _ => Type::Value,
    }
}
