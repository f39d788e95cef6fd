//! The names that a file's imports bring in. Tables are shared, not merged.

use std::sync::Arc;

use base::SourceFile;
use haskell_syntax::ast::QualifiedName;
use haskell_syntax::{Extension, Extensions};
use salsa::Database;

use super::exports::{copy_item, declared, exports};
use super::table::{Entity, Entry, Opening, Space, Suppliers, Supply, Table};
use crate::ir::Name;
use crate::items::{Import, ImportList, ListItem};
use crate::project::{ImportTarget, declared_name, resolve_import};
use crate::{Program, Project, library};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Scope {
    pub(crate) file: SourceFile,
    pub(crate) extensions: Extensions,
    /// The file is a listing from the paper.
    pub(crate) is_listing: bool,
    pub(super) doubtful: Vec<Name>,
    /// The file's own names come first.
    pub(super) sources: Vec<Source>,
    /// Of the names that have no qualifier and that no import hides.
    usual_suppliers: Suppliers,
    /// Whether it imports the model of the standard Prelude.
    pub(super) has_prelude: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Source {
    pub(super) alias: Name,
    pub(super) qualified: bool,
    pub(super) origin: Origin,
    pub(super) table: Arc<Table>,
    pub(super) hidden: Vec<(Space, Name)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Own,
    /// An import list names it.
    Listed,
    Open,
}

impl Source {
    pub(super) fn get(&self, space: Space, name: &str) -> &[Entry] {
        if self.hides(space, name) { &[] } else { self.table.get(space, name) }
    }

    pub(super) fn openings(&self) -> &[Opening] {
        &self.table.openings
    }

    pub(super) fn hides(&self, space: Space, name: &str) -> bool {
        let space = if space == Space::Label { Space::Value } else { space };
        self.hidden.iter().any(|it| it.0 == space && it.1 == name)
    }
}

impl Scope {
    pub(super) fn sources_for<'a>(
        &'a self,
        qualifier: Option<&'a Name>,
    ) -> impl Iterator<Item = &'a Source> + Clone {
        self.sources
            .iter()
            .filter(move |it| qualifier.map_or(!it.qualified, |name| it.alias == *name))
    }

    /// What a name that no table lists means, and the kind of import that may have it.
    pub(super) fn unlisted(&self, space: Space, name: &QualifiedName) -> (Entity, Option<Supply>) {
        let sources = self.sources_for(name.qualifier.as_ref());
        let hides = |source: &Source| source.hides(space, &name.base);
        let suppliers = match name.qualifier.is_none() && !sources.clone().any(hides) {
            true => &self.usual_suppliers,
            false => &Suppliers::among(sources.filter(|it| !hides(it)).flat_map(Source::openings)),
        };
        (suppliers.meaning_of(&name.base), suppliers.supply)
    }
}

/// The imports that are written, then those that are implied.
#[salsa::tracked]
fn imports(db: &dyn Database, project: Project, file: SourceFile) -> Vec<(Import, ImportTarget)> {
    let items = Program { db, project }.items(file);
    let mut imports = items.imports.clone();
    if items.extensions.contains(Extension::ImplicitPrelude)
        && !library::contains(db, file)
        && declared_name(db, file) != "Prelude"
        && !imports.iter().any(|import| import.module == "Prelude")
    {
        imports.push(Import::whole("Prelude".into()));
    }
    if items.is_listing() {
        imports.extend([library::STM, "Control.Monad"].map(|it| Import::whole(it.into())));
    }
    let resolve = |import: Import| {
        let target = resolve_import(db, project, file, &import.module, import.package.as_deref());
        (import, target)
    };
    imports.into_iter().map(resolve).collect()
}

#[salsa::tracked]
fn imported_files(db: &dyn Database, project: Project, file: SourceFile) -> Vec<SourceFile> {
    let mut files = Vec::new();
    for (_, target) in imports(db, project, file) {
        match target {
            ImportTarget::File(file) if !files.contains(file) => files.push(*file),
            _ => {}
        }
    }
    files
}

#[salsa::tracked]
fn scope(db: &dyn Database, project: Project, file: SourceFile) -> Scope {
    build(Program { db, project }, file)
}

/// Not a query, so that `exports` is the only one that a cycle of imports passes through.
pub(super) fn build(program: Program<'_>, file: SourceFile) -> Scope {
    let items = program.items(file);
    let own = Source {
        alias: declared_name(program.db, file).clone(),
        qualified: false,
        origin: Origin::Own,
        table: Arc::clone(&items.names),
        hidden: Vec::new(),
    };
    let imports = imports(program.db, program.project, file).iter();
    let imported = imports.map(|(import, target)| source(program, import, *target));
    let sources: Vec<_> = [own].into_iter().chain(imported).collect();
    let openings = sources.iter().filter(|it| !it.qualified).flat_map(Source::openings);
    Scope {
        file,
        extensions: items.extensions,
        is_listing: items.is_listing(),
        doubtful: items.doubtful.clone(),
        has_prelude: openings
            .clone()
            .any(|it| it.module == "Prelude" && it.supply == Supply::Model),
        usual_suppliers: Suppliers::among(openings),
        sources,
    }
}

pub(super) fn opened(module: &Name, supply: Supply) -> Arc<Table> {
    let mut table = Table::default();
    table.open(Opening { module: module.clone(), supply });
    Arc::new(table)
}

fn source(program: Program<'_>, import: &Import, target: ImportTarget) -> Source {
    let table = match target {
        _ if import.list == ImportList::NotParsed => opened(&import.module, Supply::Doubtful),
        // A boot file repeats declarations of its module, so these stand in for it.
        ImportTarget::File(file) if import.boot => declared(program, file),
        ImportTarget::File(file) => Arc::clone(exports(program.db, program.project, file)),
        ImportTarget::NoSource => opened(&import.module, Supply::NoSource),
        ImportTarget::Ambiguous => opened(&import.module, Supply::Doubtful),
    };
    let (alias, qualified) = (import.alias.clone(), import.qualified);
    let mut source = Source { alias, qualified, origin: Origin::Open, table, hidden: Vec::new() };
    match &import.list {
        ImportList::NotParsed => {}
        ImportList::Hiding(items) => {
            let listed = select(&source, items);
            source.hidden.extend(listed.iter().map(|(space, name, _)| (space, name.clone())));
            // In a `hiding` list a bare name hides a constructor too.
            source.hidden.extend(items.iter().map(|it| (Space::Value, it.name.base.clone())));
        }
        ImportList::Only(items) => {
            source.table = Arc::new(select(&source, items));
            source.origin = Origin::Listed;
        }
    }
    source
}

fn select(source: &Source, items: &[ListItem]) -> Table {
    let mut table = Table::default();
    let sources = std::slice::from_ref(source);
    items.iter().for_each(|item| copy_item(item, sources.iter(), sources, &mut table));
    table
}

impl<'db> Program<'db> {
    pub(crate) fn scope(self, file: SourceFile) -> &'db Scope {
        scope(self.db, self.project, file)
    }

    /// The modules, the library's among them, that `file` imports directly.
    pub fn imports(self, file: SourceFile) -> &'db [SourceFile] {
        imported_files(self.db, self.project, file)
    }
}
