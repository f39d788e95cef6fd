//! The questions that the checks ask of a project. Each is answered by a query; those
//! that belong to one layer, such as [`Program::instances`], stand beside it.

use base::{Code, Diagnostic, SourceFile};
use salsa::{Database, Durability};

use crate::ir::{Annotation, Body, DefId, Definition, Inference, Name, Root, Type, TypeId};
use crate::items::{Form, TypeItem};
use crate::names::{Entity, Space};
use crate::{diagnostics, library, project};

/// Every Haskell source, manifest and header that the analysis may read.
#[salsa::input(debug)]
pub struct Project {
    #[returns(ref)]
    pub files: Vec<SourceFile>,
    /// The models of the libraries.
    #[returns(ref)]
    pub library: Vec<SourceFile>,
    #[returns(ref)]
    #[default]
    pub(crate) recent_parse: project::RecentParse,
    /// Never set. Reading it makes a query as little durable as the text that is being typed.
    #[default]
    volatile: (),
}

impl Project {
    pub fn with_files(db: &dyn Database, files: Vec<SourceFile>) -> Project {
        let builder =
            Project::builder(files, library::load(db)).durability(Durability::NEVER_CHANGE);
        builder.files_durability(Durability::MEDIUM).volatile_durability(Durability::LOW).new(db)
    }
}

#[derive(Clone, Copy)]
pub struct Program<'db> {
    pub db: &'db dyn Database,
    pub project: Project,
}

impl<'db> Program<'db> {
    /// The project's own modules, ordered by path.
    pub fn modules(self) -> &'db [SourceFile] {
        // Salsa takes a fall in durability for a change. So that the first edit of a file does not
        // repeat all that rests on the project's indexes, those are volatile from the start.
        self.project.volatile(self.db);
        project::module_files(self.db, self.project)
    }

    pub fn is_library(self, file: SourceFile) -> bool {
        library::contains(self.db, file)
    }

    /// Every definition of a file that has a body, in order. Annotations are not among them.
    pub fn functions(self, file: SourceFile) -> &'db [DefId] {
        functions(self.db, self.project, file)
    }

    /// The top-level annotations of a file, in order.
    pub fn annotations(self, file: SourceFile) -> &'db [DefId] {
        annotations(self.db, self.project, file)
    }

    /// The selectors of a record type, each with its label.
    pub fn selectors(self, data: TypeId) -> impl Iterator<Item = (DefId, &'db Name)> {
        let values = self.items(data.file(self.db)).values.iter();
        values.filter_map(move |&def| match self.definition(def) {
            Definition::Selector { data: own, label } if *own == data => Some((def, label)),
            _ => None,
        })
    }

    pub fn methods(self, class: TypeId) -> &'db [DefId] {
        match self.type_item(class) {
            Some(TypeItem::Class(class)) => &class.methods,
            _ => &[],
        }
    }

    /// Whether an annotation parses, and its names and types are right.
    pub fn is_well_formed(self, annotation: DefId) -> bool {
        self.body(annotation).root != Root::Annotation(Annotation::Malformed)
            && self.typing(annotation).faults.is_empty()
    }

    /// Whether an annotation is the `CONTRACT` of a function, and is dropped for its size.
    pub fn is_too_large_contract(self, annotation: DefId) -> bool {
        self.code(annotation).notes.faults.iter().any(|it| it.code == Code::TooLarge)
            && self.def_item(annotation).is_some_and(|it| it.form == Form::Annotation)
            && annotation.name(self.db) != "INVARIANT"
    }

    pub fn definition(self, def: DefId) -> &'db Definition {
        match self.def_item(def) {
            Some(item) => &item.definition,
            None if self.implicit_variables(def.file(self.db)).contains(def.name(self.db)) => {
                &Definition::ImplicitVariable
            }
            None => &Definition::NotParsed,
        }
    }

    /// The written type or the inferred one, over the variables that the body's types use.
    pub fn signature(self, def: DefId) -> &'db Type {
        &self.scheme(def).ty
    }

    pub fn body(self, def: DefId) -> &'db Body {
        &self.code(def).body
    }

    pub fn inference(self, def: DefId) -> &'db Inference {
        &self.typing(def).inference
    }

    /// The value that a library module defines or exports under this name.
    pub fn library_value(self, module: &str, name: &str) -> Option<DefId> {
        match self.library_entity(module, Space::Value, name)? {
            Entity::Value(def) => Some(*def),
            _ => None,
        }
    }

    pub fn library_type(self, module: &str, name: &str) -> Option<TypeId> {
        match self.library_entity(module, Space::Type, name)? {
            Entity::Type(id) => Some(*id),
            _ => None,
        }
    }

    /// The names that a body took from the standard Prelude because its own has no source, and
    /// each pattern with unknown variables that is taken to hide no name.
    pub fn presumed_names(self, def: DefId) -> &'db [Name] {
        &self.code(def).notes.presumed
    }

    /// `syntax`, `not-parsed`, `bad-annotation` and `too-large`.
    pub fn diagnostics(self, file: SourceFile) -> Vec<Diagnostic> {
        diagnostics::diagnostics(self.db, self.project, file).clone()
    }

    /// Parses a file as its package says, outside the queries.
    pub fn parse_afresh(self, file: SourceFile) -> haskell_syntax::Parse {
        project::parse(self.db, self.project, file)
    }
}

#[salsa::tracked]
fn functions(db: &dyn Database, project: Project, file: SourceFile) -> Vec<DefId> {
    Program { db, project }.items(file).functions.clone()
}

#[salsa::tracked]
fn annotations(db: &dyn Database, project: Project, file: SourceFile) -> Vec<DefId> {
    Program { db, project }.items(file).annotations.clone()
}
