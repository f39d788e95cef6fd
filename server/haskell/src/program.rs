//! The questions that the checks ask of a project. Each is answered by a query.

#![allow(unused_variables)]

use base::{Diagnostic, FileRange, SourceFile};

use crate::ir::{
    Body, Class, ConstructorId, DataType, DefId, Definition, Inference, Instance, Name, Reference,
    Site, Type, TypeId,
};

/// Every Haskell source, manifest and header that the analysis may read.
#[salsa::input(debug)]
pub struct Project {
    #[returns(ref)]
    pub files: Vec<SourceFile>,
    /// The models of the libraries.
    #[returns(ref)]
    pub library: Vec<SourceFile>,
}

impl Project {
    pub fn with_files(db: &dyn salsa::Database, files: Vec<SourceFile>) -> Project {
        Project::new(db, files, Vec::new())
    }
}

#[derive(Clone, Copy)]
pub struct Program<'db> {
    pub db: &'db dyn salsa::Database,
    pub project: Project,
}

impl<'db> Program<'db> {
    /// The project's own modules, ordered by path.
    pub fn modules(self) -> &'db [SourceFile] {
        unimplemented!()
    }

    pub fn is_library(self, file: SourceFile) -> bool {
        unimplemented!()
    }

    /// The modules, the library's among them, that `file` imports directly.
    pub fn imports(self, file: SourceFile) -> &'db [SourceFile] {
        unimplemented!()
    }

    /// Whether the text holds an annotation or the word `always`. It parses nothing.
    pub fn may_have_annotations(self, file: SourceFile) -> bool {
        unimplemented!()
    }

    /// Every definition of a file that has a body, in order. Annotations are not among them.
    pub fn functions(self, file: SourceFile) -> &'db [DefId] {
        unimplemented!()
    }

    /// The top-level annotations of a file, in order.
    pub fn annotations(self, file: SourceFile) -> &'db [DefId] {
        unimplemented!()
    }

    /// Whether an annotation parses, and its names and types are right.
    pub fn is_well_formed(self, annotation: DefId) -> bool {
        unimplemented!()
    }

    pub fn definition(self, def: DefId) -> &'db Definition {
        unimplemented!()
    }

    /// The written type or the inferred one, over the variables that the body's types use.
    pub fn signature(self, def: DefId) -> &'db Type {
        unimplemented!()
    }

    pub fn body(self, def: DefId) -> &'db Body {
        unimplemented!()
    }

    pub fn inference(self, def: DefId) -> &'db Inference {
        unimplemented!()
    }

    /// What a body refers to, without repeats and in a fixed order. It needs no types.
    pub fn references(self, def: DefId) -> &'db [Reference] {
        unimplemented!()
    }

    /// `None` for a primitive type, a family, and a type whose declaration did not parse.
    pub fn data_type(self, id: TypeId) -> Option<&'db DataType> {
        unimplemented!()
    }

    pub fn class(self, id: TypeId) -> Option<&'db Class> {
        unimplemented!()
    }

    /// Those that the project and the library declare or derive, in a fixed order.
    pub fn instances(self, class: TypeId) -> &'db [Instance] {
        unimplemented!()
    }

    pub fn is_exported(self, def: DefId) -> bool {
        unimplemented!()
    }

    pub fn is_constructor_exported(self, constructor: ConstructorId) -> bool {
        unimplemented!()
    }

    /// The value that a library module defines or exports under this name.
    pub fn library_value(self, module: &str, name: &str) -> Option<DefId> {
        unimplemented!()
    }

    pub fn library_type(self, module: &str, name: &str) -> Option<TypeId> {
        unimplemented!()
    }

    /// The names that a body took from the standard Prelude because its own has no source.
    pub fn presumed_names(self, def: DefId) -> &'db [Name] {
        unimplemented!()
    }

    /// An application stands at its whole text, and a name or an operator at itself.
    pub fn locate(self, site: Site) -> FileRange {
        unimplemented!()
    }

    /// `syntax`, `not-parsed`, `bad-annotation` and `too-large`.
    pub fn diagnostics(self, file: SourceFile) -> Vec<Diagnostic> {
        unimplemented!()
    }

    /// Declarations that did not parse, and CPP branches that were not taken.
    pub fn unread(self, file: SourceFile) -> &'db [Unread] {
        unimplemented!()
    }
}

/// A stretch of code that no check has seen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unread {
    pub location: FileRange,
    pub cause: UnreadCause,
    /// The words in it, without qualifiers.
    pub names: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnreadCause {
    NotParsed,
    InactiveBranch,
    /// A top-level splice, which may declare anything.
    Splice,
}
