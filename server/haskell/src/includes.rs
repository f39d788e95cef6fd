//! The `#include`s of files that the project does not have.

use base::{Assumption, FileRange, SourceFile};
use salsa::Database;

use crate::items::parsed_file;
use crate::{Program, Project};

impl Program<'_> {
    /// Every check takes such a file to be empty.
    pub fn missing_includes(self, file: SourceFile) -> Vec<Assumption> {
        missing_includes(self.db, self.project, file).clone()
    }
}

#[salsa::tracked]
fn missing_includes(db: &dyn Database, project: Project, file: SourceFile) -> Vec<Assumption> {
    let text = file.text(db);
    // Spares most files their syntax tree, which may have been freed.
    let follows_hash = |(at, _)| text[..at].trim_end().ends_with('#');
    if !text.match_indices("include").any(follows_hash) {
        return Vec::new();
    }
    let assumption = |&range| Assumption {
        location: FileRange { file, range },
        name: Vec::from_iter(text[range].split_whitespace()).join(" "),
    };
    parsed_file(db, project, file).parse.missing_includes().iter().map(assumption).collect()
}
