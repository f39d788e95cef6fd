//! A module's header and imports, as plain data.

use haskell_syntax::ast::{self, QualifiedName};

use crate::ir::Name;
use crate::names::Space;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Header {
    #[default]
    Absent,
    Broken,
    Parsed {
        exports: Option<Vec<Export>>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Export {
    Item(ListItem),
    Module(Name),
}

/// `x`, `T`, `T(..)`, `T(A, b)` or `pattern P`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ListItem {
    pub(crate) name: QualifiedName,
    pub(crate) space: Space,
    pub(crate) all_members: bool,
    pub(crate) members: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Import {
    pub(crate) module: Name,
    pub(crate) package: Option<Name>,
    pub(crate) alias: Name,
    pub(crate) qualified: bool,
    /// Marked `SOURCE`, to break a cycle.
    pub(crate) boot: bool,
    pub(crate) list: ImportList,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ImportList {
    Hiding(Vec<ListItem>),
    Only(Vec<ListItem>),
    NotParsed,
}

impl Import {
    pub(crate) fn whole(module: Name) -> Import {
        let (alias, list) = (module.clone(), ImportList::Hiding(Vec::new()));
        Import { module, package: None, alias, qualified: false, boot: false, list }
    }
}

pub(super) fn header(module: &ast::Module) -> Header {
    let export = |export| match export {
        ast::Export::Entity(entity) => list_item(entity).map(Export::Item),
        ast::Export::ModuleExport(export) => Some(Export::Module(export.name()?.text())),
    };
    match module.header() {
        Some(header) => Header::Parsed {
            exports: header.exports().map(|list| list.exports().filter_map(export).collect()),
        },
        None if module.broken_header().is_some() => Header::Broken,
        None => Header::Absent,
    }
}

pub(super) fn imports(module: &ast::Module) -> Vec<Import> {
    let broken = module.broken_imports().map(|import| Import {
        list: ImportList::NotParsed,
        ..Import::whole(import.module_name().unwrap_or_default())
    });
    module.imports().filter_map(import).chain(broken).collect()
}

fn import(import: ast::Import) -> Option<Import> {
    let module = import.module()?.text();
    let items = import.list().map(|list| list.entities().filter_map(list_item).collect());
    Some(Import {
        package: import.package_token().map(|token| token.text().trim_matches('"').into()),
        alias: import.alias().map_or(module.clone(), |alias| alias.text()),
        qualified: import.qualified_token().is_some(),
        boot: import.is_source(),
        list: match items {
            Some(items) if import.hiding_token().is_none() => ImportList::Only(items),
            hidden => ImportList::Hiding(hidden.unwrap_or_default()),
        },
        module,
    })
}

fn list_item(entity: ast::Entity) -> Option<ListItem> {
    let (name, members) = (entity.name()?, entity.members());
    let is_value = entity.pattern_token().is_some() || entity.data_token().is_some();
    let is_type = entity.type_token().is_some() || members.is_some() || name.is_constructor();
    Some(ListItem {
        name: name.qualified(),
        space: if is_type && !is_value { Space::Type } else { Space::Value },
        all_members: members.as_ref().is_some_and(|it| it.dot_dot_token().is_some()),
        members: members.iter().flat_map(|it| it.names()).map(|it| it.text()).collect(),
    })
}
