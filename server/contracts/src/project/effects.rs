//! Whether pure code can write a variable.

use base::SourceFile;
use haskell::ir::{DefId, Reference, TypeHead};
use haskell::{Program, Project};

use super::known;

/// Whether a function of the project runs IO as a pure value. If none does, it makes no difference
/// to any variable which pure code is evaluated.
#[salsa::tracked(returns(copy))]
pub(crate) fn has_hidden_effects(db: &dyn salsa::Database, project: Project) -> bool {
    Program { db, project }.modules().iter().any(|&file| hides_effects(db, project, file))
}

#[salsa::tracked(returns(copy))]
fn hides_effects(db: &dyn salsa::Database, project: Project, file: SourceFile) -> bool {
    let program = Program { db, project };
    let performs = |reference: &Reference| match reference {
        Reference::Global(def) => *def == known(db, project).unsafe_perform_io,
        Reference::External(external) => external.name.contains("PerformIO"),
        _ => false,
    };
    // A top-level `TVar` or `IORef` is given nothing, so its own exploration sees all that it does.
    let is_cell = |def: DefId| match program.signature(def).head {
        TypeHead::Data(id) => program.is_library(id.file(db)) && program.data_type(id).is_none(),
        _ => false,
    };
    let hides = |&def: &DefId| program.references(def).iter().any(performs) && !is_cell(def);
    program.searchable_text(file).contains("PerformIO") && program.functions(file).iter().any(hides)
}
