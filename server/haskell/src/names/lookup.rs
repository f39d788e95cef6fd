//! Where a written name is declared, for an editor.

use base::SourceFile;
use haskell_syntax::Parse;
use haskell_syntax::ast::QualifiedName;

use super::{Entity, Resolution, Resolver, Space};
use crate::Program;
use crate::items::parsed_file;

impl<'db> Program<'db> {
    pub fn parse(self, file: SourceFile) -> &'db Parse {
        &parsed_file(self.db, self.project, file).parse
    }

    /// The file that declares the value or constructor that `name` means at the top of `file`.
    pub fn declaring_file(self, file: SourceFile, name: &QualifiedName) -> Option<SourceFile> {
        match Resolver::new(self, file).resolve(Space::Value, name) {
            Resolution::Found(Entity::Value(def)) => Some(def.file(self.db)),
            Resolution::Found(Entity::Constructor(it)) => Some(it.data.file(self.db)),
            _ => None,
        }
    }

    /// The file that defines a named contract.
    pub fn contract_file(self, file: SourceFile, name: &QualifiedName) -> Option<SourceFile> {
        Resolver::new(self, file).contract(&name.base).map(|def| def.file(self.db))
    }
}
