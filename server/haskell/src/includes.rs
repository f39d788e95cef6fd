//! What CPP brings into a file, and what it cannot find.

use base::{Assumption, FileRange, SourceFile};
use haskell_syntax::AstNode;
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
    let names_macro = |option: &String| {
        let definition = option.strip_prefix("-D").and_then(|it| it.split_once('='));
        definition.is_some_and(|(name, _)| text.contains(name.split('(').next().unwrap_or(name)))
    };
    let has_macros = has_directive(text, "include")
        || has_directive(text, "define")
        || cpp_options(db, project, file).iter().any(names_macro);
    has_macros.then(|| parsed_file(db, project, file).parse.module().syntax().to_string())
}

fn has_directive(text: &str, name: &str) -> bool {
    text.match_indices('#').any(|(at, _)| text[at + 1..].trim_start().starts_with(name))
}

#[salsa::tracked]
fn missing_includes(db: &dyn Database, project: Project, file: SourceFile) -> Vec<Assumption> {
    let text = file.text(db);
    // Spares most files their syntax tree, which may have been freed.
    if !has_directive(text, "include") {
        return Vec::new();
    }
    let assumption = |&range| Assumption {
        location: FileRange { file, range },
        name: Vec::from_iter(text[range].split_whitespace()).join(" "),
    };
    parsed_file(db, project, file).parse.missing_includes().iter().map(assumption).collect()
}
