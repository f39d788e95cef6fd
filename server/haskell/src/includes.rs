//! What CPP brings into a file, and what it cannot find.

use base::{Assumption, FileRange, SourceFile, TextRange};
use haskell_syntax::{AstNode, CppFlag};
use salsa::Database;

use crate::items::parsed_file;
use crate::project::cpp_options;
use crate::{Program, Project};

impl<'db> Program<'db> {
    /// The text in which to look for a word. It parses the file only if a macro or an `#include`
    /// may spell what the file does not, and its offsets are then not those of the file.
    pub fn searchable_text(self, file: SourceFile) -> &'db str {
        expanded_text(self.db, self.project, file).as_deref().unwrap_or(file.text(self.db))
    }

    /// Every check takes such a file to be empty.
    pub fn missing_includes(self, file: SourceFile) -> Vec<Assumption> {
        missing_includes(self.db, self.project, file).clone()
    }
}

#[salsa::tracked]
fn expanded_text(db: &dyn Database, project: Project, file: SourceFile) -> Option<String> {
    let text = file.text(db);
    let names_macro = |flag: &CppFlag<'_>| match flag {
        CppFlag::Define(it) => text.contains(it.split(['=', '(']).next().unwrap_or(it)),
        _ => false,
    };
    let has_macros = may_include(db, project, file)
        || has_directive(text, "define")
        || package_flags(db, project, file).iter().any(names_macro);
    has_macros.then(|| parsed_file(db, project, file).parse.module().syntax().to_string())
}

fn package_flags(db: &dyn Database, project: Project, file: SourceFile) -> Vec<CppFlag<'_>> {
    CppFlag::among(cpp_options(db, project, file).iter().map(String::as_str))
}

fn may_include(db: &dyn Database, project: Project, file: SourceFile) -> bool {
    has_directive(file.text(db), "include")
        || file.text(db).contains("-include")
        || package_flags(db, project, file).iter().any(|it| matches!(it, CppFlag::Include(_)))
}

fn has_directive(text: &str, name: &str) -> bool {
    text.match_indices('#').any(|(at, _)| text[at + 1..].trim_start().starts_with(name))
}

#[salsa::tracked]
fn missing_includes(db: &dyn Database, project: Project, file: SourceFile) -> Vec<Assumption> {
    let text = file.text(db);
    // Spares most files their syntax tree, which may have been freed.
    if !may_include(db, project, file) {
        return Vec::new();
    }
    let assumption = |&range: &TextRange| Assumption {
        location: FileRange { file, range },
        name: match range.is_empty() {
            true => "a header that `-include` names".to_owned(),
            false => Vec::from_iter(text[range].split_whitespace()).join(" "),
        },
    };
    parsed_file(db, project, file).parse.missing_includes().iter().map(assumption).collect()
}
