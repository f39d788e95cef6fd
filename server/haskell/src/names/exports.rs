//! The names that a module hands to those that import it.

use std::sync::Arc;

use base::SourceFile;
use salsa::Database;

use super::scope::{self, Origin, Scope, Source, opened};
use super::table::{Entity, Opening, Space, Suppliers, Supply, Table};
use crate::ir::{ConstructorId, DefId, Name, Namespace, TypeId};
use crate::items::{Export, Header, ListItem, TypeItem};
use crate::project::declared_name;
use crate::{Program, Project, with_stack};

#[salsa::tracked(cycle_result = exports_in_cycle)]
pub(super) fn exports(db: &dyn Database, project: Project, file: SourceFile) -> Arc<Table> {
    let program = Program { db, project };
    let items = program.items(file);
    let mut table = match &items.header {
        Header::Parsed { exports: Some(list) }
            if !list.iter().all(|it| is_own(it, &items.names)) =>
        {
            listed(&with_stack(|| scope::build(program, file)), list)
        }
        // Most lists name only the module's own declarations, and then no import need be read.
        Header::Parsed { exports: Some(list) } => {
            let table = Arc::clone(&items.names);
            let (alias, hidden) = (Name::default(), Vec::new());
            let own = [Source { alias, qualified: false, origin: Origin::Own, table, hidden }];
            let mut table = Table::default();
            for export in list {
                if let Export::Item(item) = export {
                    copy_item(item, own.iter(), &own, &mut table);
                }
            }
            table
        }
        _ if !program.is_library(file) => return declared(program, file),
        _ => Table::clone(&items.names),
    };
    if program.is_library(file) {
        table.openings.clear();
        table.open(Opening { module: declared_name(db, file).clone(), supply: Supply::Model });
    } else if items.types.values().any(|it| *it == TypeItem::NotParsed) {
        // Its `T(..)` may export any name.
        table.open(Opening { module: declared_name(db, file).clone(), supply: Supply::Doubtful });
    }
    Arc::new(table)
}

/// GHC refuses a cycle with no boot file, so it is met only in the middle of an edit.
fn exports_in_cycle(db: &dyn Database, _: salsa::Id, _: Project, file: SourceFile) -> Arc<Table> {
    opened(declared_name(db, file), Supply::Doubtful)
}

fn is_own(export: &Export, own: &Table) -> bool {
    let Export::Item(item) = export else { return false };
    item.name.qualifier.is_none()
        && !own.get(item.space, &item.name.base).is_empty()
        && item.members.iter().all(|member| !own.get(Space::Value, member).is_empty())
}

/// All that a file declares, and all that it may.
pub(super) fn declared(program: Program<'_>, file: SourceFile) -> Arc<Table> {
    let items = program.items(file);
    let mut table = Arc::clone(&items.names);
    for name in items.doubtful.iter().filter(|it| items.names.get(Space::Value, it).is_empty()) {
        Arc::make_mut(&mut table).insert(Space::Value, name.clone(), Entity::Doubtful, None);
    }
    if items.header == Header::Broken {
        let module = declared_name(program.db, file).clone();
        Arc::make_mut(&mut table).open(Opening { module, supply: Supply::Doubtful });
    }
    table
}

fn listed(scope: &Scope, list: &[Export]) -> Table {
    let mut table = Table::default();
    for export in list {
        match export {
            Export::Item(item) => {
                let sources = scope.sources_for(item.name.qualifier.as_ref());
                let is_doubtful = scope.doubtful.contains(&item.name.base)
                    && sources.clone().all(|it| it.get(item.space, &item.name.base).is_empty());
                match is_doubtful {
                    true => {
                        table.insert(item.space, item.name.base.clone(), Entity::Doubtful, None)
                    }
                    false => copy_item(item, sources, &scope.sources, &mut table),
                }
            }
            Export::Module(module) => copy_module(scope, module, &mut table),
        }
    }
    table
}

/// `module M` exports what is in scope both as `e` and as `M.e`.
fn copy_module(scope: &Scope, module: &Name, table: &mut Table) {
    for source in scope.sources_for(Some(module)) {
        for (space, name, entry) in source.table.iter() {
            let is_unqualified =
                || scope.sources_for(None).any(|it| it.get(space, name).contains(entry));
            if !source.hides(space, name) && (!source.qualified || is_unqualified()) {
                table.add(space, name, entry);
            }
        }
        if !source.qualified {
            source.table.openings.iter().for_each(|opening| table.open(opening.clone()));
        }
    }
}

/// Copies an item of an import or export list. It is looked up in `named`, and its members,
/// which need no qualifier, in `all`.
pub(super) fn copy_item<'a>(
    item: &ListItem,
    named: impl Iterator<Item = &'a Source> + Clone,
    all: &'a [Source],
    table: &mut Table,
) {
    let name = &item.name.base;
    let is_own =
        |source: &Source| source.origin == Origin::Own && !source.get(item.space, name).is_empty();
    let has_own = named.clone().any(is_own);
    let named = named.filter(|source| !has_own || source.origin == Origin::Own);
    let openings = named.clone().flat_map(|source| &source.table.openings);
    let unlisted = |name| Suppliers::among(openings.clone()).meaning_of(name);
    let spaces =
        if item.space == Space::Value { &[Space::Value, Space::Label][..] } else { &[Space::Type] };

    let mut parent = None;
    let mut found = false;
    for &space in spaces {
        for entry in named.clone().flat_map(|source| source.get(space, name)) {
            table.add(space, name, entry);
            found = true;
            if let Entity::Type(id) = entry.entity {
                parent = Some(id);
            }
        }
    }
    if !found {
        table.insert(item.space, name.clone(), unlisted(name), None);
    }
    if item.all_members {
        for source in all {
            let members = parent.into_iter().flat_map(|parent| source.table.members(parent));
            for (space, name, entry) in members.filter(|it| !source.hides(it.0, it.1)) {
                table.add(space, name, entry);
            }
        }
        // The members of a type with no source could be anything.
        if parent.is_none() {
            openings.clone().for_each(|opening| table.open(opening.clone()));
        }
    }
    for member in &item.members {
        if copy_member(member, parent, all, table).is_none() {
            table.insert(Space::Value, member.clone(), unlisted(member), parent);
        }
    }
}

/// A member that has no parent is a pattern synonym, which the list bundles with the type.
fn copy_member(
    name: &Name,
    parent: Option<TypeId>,
    all: &[Source],
    table: &mut Table,
) -> Option<()> {
    let entries = |wanted: Option<TypeId>| -> Vec<_> {
        let spaces = [Space::Value, Space::Label, Space::Type].into_iter();
        let entries = spaces.flat_map(|space| {
            all.iter().flat_map(move |it| it.get(space, name)).map(move |entry| (space, entry))
        });
        entries
            .filter(|(space, it)| {
                it.parent == wanted && (wanted.is_some() || *space != Space::Type)
            })
            .collect()
    };
    let found = [parent, None].into_iter().map(entries).find(|it| !it.is_empty())?;
    for (space, entry) in found {
        table.insert(space, name.clone(), entry.entity.clone(), parent);
    }
    Some(())
}

impl<'db> Program<'db> {
    pub(crate) fn exports(self, file: SourceFile) -> &'db Table {
        exports(self.db, self.project, file)
    }

    /// A method of an instance, or a default one, counts as exported.
    pub fn is_exported(self, def: DefId) -> bool {
        let (file, name) = (def.file(self.db), self.spelling(def));
        // The matcher of a pattern synonym goes wherever the synonym does.
        if name != def.name(self.db) {
            return self.is_exported(DefId::new(
                self.db,
                file,
                Name::new(name),
                Namespace::Value,
                0,
            ));
        }
        let exports = self.exports(file);
        let mut entries =
            exports.get(Space::Value, name).iter().chain(exports.get(Space::Label, name));
        matches!(def.namespace(self.db), Namespace::InstanceMethod | Namespace::DefaultMethod)
            || entries.any(|entry| entry.entity == Entity::Value(def))
    }

    pub fn is_constructor_exported(self, constructor: ConstructorId) -> bool {
        let Some(declared) = self.constructor(constructor) else { return false };
        let entries =
            self.exports(constructor.data.file(self.db)).get(Space::Value, &declared.name);
        entries.iter().any(|entry| entry.entity == Entity::Constructor(constructor))
    }

    pub(crate) fn library_entity(
        self,
        module: &str,
        space: Space,
        name: &str,
    ) -> Option<&'db Entity> {
        let file = self.model(module)?;
        let own = self.items(file).names.get(space, name).first();
        own.or_else(|| self.exports(file).get(space, name).first()).map(|entry| &entry.entity)
    }
}
