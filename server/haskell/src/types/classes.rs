//! Classes: their parameters, superclasses and functional dependencies.

use haskell_syntax::{AstNode, SyntaxKind, ast};
use salsa::Database;

use super::TypeReader;
use crate::ir::{Class, Type, TypeHead, TypeId, TypeVariable};
use crate::items::TypeItem;
use crate::names::Resolver;
use crate::{Program, Project};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct ClassInfo {
    pub(crate) class: Class,
    pub(crate) superclasses: Vec<Type>,
    pub(crate) dependencies: Vec<Dependency>,
    /// How many arguments the methods give to the last parameter: one for `Monad m`.
    pub(super) last_arity: usize,
}

/// The parameters at `from` decide those at `to`.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Dependency {
    pub(crate) from: Vec<usize>,
    pub(crate) to: Vec<usize>,
}

#[salsa::tracked(returns(as_ref))]
fn class_info(db: &dyn Database, project: Project, id: TypeId) -> Option<ClassInfo> {
    let program = Program { db, project };
    let TypeItem::Class(item) = program.type_item(id)? else { return None };
    let mut reader = TypeReader::new(Resolver::new(program, id.file(db)));
    let parameters: Vec<_> = item.parameters.iter().map(|name| reader.bind(name.clone())).collect();
    let superclasses = reader.context(item.context.as_ref().map(|it| it.node()));
    let signatures = item.methods.iter().filter_map(|&it| program.def_item(it)?.signature.as_ref());
    let arities = signatures
        .filter_map(|it| Some(arity(parameters.last()?, &reader.scheme(Some(it.node())).ty)));
    Some(ClassInfo {
        last_arity: arities.max().unwrap_or(0),
        dependencies: item
            .dependencies
            .iter()
            .map(|it| dependency(&it.node(), &parameters))
            .collect(),
        class: Class { parameters, defaults: item.defaults.clone() },
        superclasses,
    })
}

fn arity(variable: &TypeVariable, ty: &Type) -> usize {
    let own =
        matches!(&ty.head, TypeHead::Variable(it) if it == variable).then_some(ty.arguments.len());
    ty.arguments.iter().map(|it| arity(variable, it)).chain(own).max().unwrap_or(0)
}

fn dependency(syntax: &ast::FunctionalDependency, parameters: &[TypeVariable]) -> Dependency {
    let mut dependency = Dependency::default();
    let mut side = &mut dependency.from;
    for child in syntax.syntax().children_with_tokens() {
        if child.kind() == SyntaxKind::ARROW {
            side = &mut dependency.to;
        } else if let Some(name) = child.into_node().and_then(ast::Name::cast) {
            side.extend(parameters.iter().position(|it| it.name == name.text()));
        }
    }
    dependency
}

impl<'db> Program<'db> {
    pub(crate) fn class_info(self, id: TypeId) -> Option<&'db ClassInfo> {
        class_info(self.db, self.project, id)
    }

    pub fn class(self, id: TypeId) -> Option<&'db Class> {
        self.class_info(id).map(|info| &info.class)
    }
}
