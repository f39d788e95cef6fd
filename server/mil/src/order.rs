//! The inferred order, for showing.

use base::SourceFile;
use lock_order::inference::Solution;
use lock_order::{Diagram, Graph};
use salsa::Database;

use crate::program::{BlockId, LockId, LockKind, Program};
use crate::queries::{infer_order, lower};

/// One for each block that has locks, titled with its label.
pub fn diagrams(db: &dyn Database, file: SourceFile) -> Vec<Diagram> {
    let (program, solution) = (&lower(db, file).program, infer_order(db, file));
    let with_locks = program.block_ids().filter(|&id| !program.block(id).locks.is_empty());
    with_locks.map(|id| diagram(program, solution, id)).collect()
}

/// A lock that a code pointer's type binds is marked with `∀`.
pub(crate) fn diagram(program: &Program, solution: &Solution, id: BlockId) -> Diagram {
    let block = program.block(id);
    let graph: Graph<()> = solution.graph(id);
    let name = |lock: LockId| match block.locks[lock.index()].kind {
        LockKind::Nested => format!("∀{}", block.lock_name(lock)),
        LockKind::Parameter | LockKind::Created => block.lock_name(lock).to_owned(),
    };
    Diagram::new(block.label.as_str(), &graph, name)
}
