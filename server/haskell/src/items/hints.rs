//! Where annotations may stand, going by the text alone.

use base::SourceFile;
use salsa::Database;

use super::parsed_file;
use crate::ir::DefId;
use crate::{Program, Project};

impl<'db> Program<'db> {
    /// Whether the text holds an annotation or the word `always`. It seldom parses.
    pub fn may_have_annotations(self, file: SourceFile) -> bool {
        may_have_annotations(self.db, self.project, file)
    }

    /// The functions that may hold an `INVARIANT` or call `always`. It lowers nothing.
    pub fn functions_with_invariants(self, file: SourceFile) -> &'db [DefId] {
        functions_with_invariants(self.db, self.project, file)
    }
}

#[salsa::tracked]
fn functions_with_invariants(db: &dyn Database, project: Project, file: SourceFile) -> Vec<DefId> {
    let (parsed, text) = (parsed_file(db, project, file), file.text(db));
    let program = Program { db, project };
    let with_text = |word: &'static str| {
        let is_in_file = program.searchable_text(file).contains(word);
        move |def| {
            is_in_file
                && parsed.pieces[&def].iter().any(|it| parsed.parse.may_spell(text, it.1, word))
        }
    };
    // Most often the word stands in a comment or in a longer name.
    let names_always = |def| {
        let mut is_named = false;
        program
            .visit_spellings(def, |name| is_named |= matches!(name, "always" | "alwaysSucceeds"));
        is_named
    };
    let (has_invariant, has_always) = (with_text("INVARIANT"), with_text("always"));
    let functions = program.functions(file).iter().copied();
    functions.filter(|&def| has_invariant(def) || (has_always(def) && names_always(def))).collect()
}

#[salsa::tracked(returns(copy))]
fn may_have_annotations(db: &dyn Database, project: Project, file: SourceFile) -> bool {
    let text = Program { db, project }.searchable_text(file);
    ["INVARIANT", "CONTRACT", "ASSUME", "LEMMA", "always"].iter().any(|word| text.contains(word))
        || may_have_second_signature(text)
}

/// In the paper's notation a contract is a signature, of a name that may have had one already.
fn may_have_second_signature(text: &str) -> bool {
    let mut seen = rustc_hash::FxHashSet::default();
    text.match_indices("::").chain(text.match_indices('∷')).any(|(at, colons)| {
        let line = text[..at].rsplit('\n').next().unwrap_or_default();
        let name = line.strip_prefix("> ").unwrap_or(line).trim_end();
        let after = text[at + colons.len()..].trim_start().trim_start_matches(['(', '[', ' ']);
        let rest = after.lines().next().unwrap_or_default();
        let is_contract = after.starts_with(['{', '|'])
            || ["Ok", "Any", "TVar["].iter().any(|it| after.starts_with(it))
            || (rest.contains('|') && !rest.contains("--"));
        let is_top_level = !name.is_empty() && !name.contains([' ', '\t']);
        (is_top_level && !seen.insert(name)) || (is_contract && !name.trim().contains(' '))
    })
}
