//! Where annotations may stand, going by the text alone.

use base::SourceFile;
use salsa::Database;

use super::parsed_file;
use crate::ir::DefId;
use crate::{Program, Project};

impl<'db> Program<'db> {
    /// Whether the text holds an annotation or the word `always`. It parses nothing.
    pub fn may_have_annotations(self, file: SourceFile) -> bool {
        may_have_annotations(self.db, file)
    }

    /// The functions that may hold an `INVARIANT` or call `always`. It lowers nothing.
    pub fn functions_with_invariants(self, file: SourceFile) -> &'db [DefId] {
        functions_with_invariants(self.db, self.project, file)
    }
}

#[salsa::tracked]
fn functions_with_invariants(db: &dyn Database, project: Project, file: SourceFile) -> Vec<DefId> {
    let (parsed, text) = (parsed_file(db, project, file), file.text(db));
    let mut words = vec!["INVARIANT", "always"];
    words.retain(|word| text.contains(word));
    let spells = |range| words.iter().any(|word| parsed.parse.may_spell(text, range, word));
    let functions = Program { db, project }.functions(file).iter().copied();
    functions.filter(|def| parsed.pieces[def].iter().any(|it| spells(it.1))).collect()
}

#[salsa::tracked(returns(copy))]
fn may_have_annotations(db: &dyn Database, file: SourceFile) -> bool {
    let text = file.text(db);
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
