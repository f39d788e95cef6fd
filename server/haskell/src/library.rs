//! The embedded models of the libraries, and the types of built-in syntax among them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use base::SourceFile;
use rustc_hash::FxHashMap;
use salsa::{Database, Durability};

use crate::ir::{ConstructorId, DefId, Name, Type, TypeHead, TypeId};
use crate::names::{Entity, Space, Table};
use crate::{Program, Project};

const MODELS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// Relative, as no project's paths are.
const ROOT: &str = "<library>";

/// The module that desugaring takes its names from.
pub(crate) const BASE: &str = "Interlock.Base";
pub(crate) const STM: &str = "Control.Concurrent.STM";
pub(crate) const MAX_TUPLE: usize = 15;

/// They never change, so no query keeps a record of having read them.
pub(crate) fn load(db: &dyn Database) -> Vec<SourceFile> {
    let load = |&(path, text): &(&str, &str)| {
        let path: PathBuf = Path::new(ROOT).join(path);
        SourceFile::builder(path, text.into()).durability(Durability::NEVER_CHANGE).new(db)
    };
    MODELS.iter().map(load).collect()
}

pub(crate) fn contains(db: &dyn Database, file: SourceFile) -> bool {
    file.path(db).as_os_str().as_encoded_bytes().starts_with(ROOT.as_bytes())
}

#[salsa::tracked]
pub(crate) fn models(db: &dyn Database, project: Project) -> FxHashMap<Name, SourceFile> {
    let named = |&file: &SourceFile| {
        let path = file.path(db).strip_prefix(ROOT).ok()?.with_extension("");
        Some((Name::from(path.to_str()?.replace(['/', '\\'], ".")), file))
    };
    project.library(db).iter().filter_map(named).collect()
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Builtins {
    pub(crate) list: TypeId,
    pub(crate) bool: TypeId,
    pub(crate) maybe: TypeId,
    pub(crate) char: TypeId,
    pub(crate) int: TypeId,
    pub(crate) integer: TypeId,
    pub(crate) double: TypeId,
    /// By size. Size one has the unit's place.
    tuples: Vec<TypeId>,
    base: Arc<Table>,
}

#[salsa::tracked]
fn builtins(db: &dyn Database, project: Project) -> Builtins {
    let file = models(db, project)[BASE];
    let named = |name: &str| TypeId::new(db, file, Name::from(name));
    let tuple = |size| if size < 2 { named("Unit") } else { named(&format!("Tuple{size}")) };
    Builtins {
        list: named("List"),
        bool: named("Bool"),
        maybe: named("Maybe"),
        char: named("Char"),
        int: named("Int"),
        integer: named("Integer"),
        double: named("Double"),
        tuples: (0..=MAX_TUPLE).map(tuple).collect(),
        base: Arc::clone(&Program { db, project }.items(file).names),
    }
}

impl Builtins {
    /// One that the base module defines.
    pub(crate) fn function(&self, name: &str) -> Option<DefId> {
        match self.base.get(Space::Value, name).first()?.entity {
            Entity::Value(def) => Some(def),
            _ => None,
        }
    }

    pub(crate) fn tuple(&self, size: usize) -> Option<TypeId> {
        self.tuples.get(size).copied().filter(|_| size != 1)
    }

    pub(crate) fn tuple_size(&self, id: TypeId) -> Option<usize> {
        self.tuples.iter().position(|&it| it == id)
    }

    pub(crate) fn tuple_constructor(&self, size: usize) -> Option<ConstructorId> {
        Some(ConstructorId { data: self.tuple(size)?, index: 0 })
    }

    /// One type stands for itself.
    pub(crate) fn tuple_type(&self, mut elements: Vec<Type>) -> Type {
        match self.tuple(elements.len()) {
            Some(id) => Type::new(TypeHead::Data(id), elements),
            None if elements.len() == 1 => elements.remove(0),
            None => Type::unknown(),
        }
    }

    pub(crate) fn unit(&self) -> ConstructorId {
        ConstructorId { data: self.tuples[0], index: 0 }
    }

    pub(crate) fn nil(&self) -> ConstructorId {
        ConstructorId { data: self.list, index: 0 }
    }

    pub(crate) fn cons(&self) -> ConstructorId {
        ConstructorId { data: self.list, index: 1 }
    }

    pub(crate) fn truth(&self, value: bool) -> ConstructorId {
        ConstructorId { data: self.bool, index: value.into() }
    }

    pub(crate) fn nothing(&self) -> ConstructorId {
        ConstructorId { data: self.maybe, index: 0 }
    }

    pub(crate) fn just(&self) -> ConstructorId {
        ConstructorId { data: self.maybe, index: 1 }
    }
}

/// A type whose name stands for its content in an annotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Container {
    TVar,
    TMVar,
    Queue,
}

impl<'db> Program<'db> {
    pub(crate) fn builtins(self) -> &'db Builtins {
        builtins(self.db, self.project)
    }

    pub(crate) fn model(self, module: &str) -> Option<SourceFile> {
        models(self.db, self.project).get(module).copied()
    }

    /// The name of a type or class, if the library declares it.
    pub(crate) fn library_name(self, id: TypeId) -> Option<&'db str> {
        self.is_library(id.file(self.db)).then(|| id.name(self.db).as_str())
    }

    pub(crate) fn container(self, id: TypeId) -> Option<Container> {
        match self.library_name(id)? {
            "TVar" => Some(Container::TVar),
            "TMVar" => Some(Container::TMVar),
            "TQueue" | "TBQueue" => Some(Container::Queue),
            _ => None,
        }
    }
}
