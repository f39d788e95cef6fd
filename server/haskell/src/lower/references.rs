//! What a body refers to.

use rustc_hash::{FxBuildHasher, FxHashSet};
use salsa::Database;

use crate::ir::*;
use crate::{Program, Project};

pub(crate) fn references_of(body: &Body) -> Vec<Reference> {
    if body.root == Root::Annotation(Annotation::Malformed) {
        return Vec::new();
    }
    let mut references = Vec::new();
    for expr in body.exprs.values() {
        match expr {
            Expr::Global(def) => references.push(Reference::Global(*def)),
            Expr::Constructor(constructor) => references.push(Reference::Constructor(*constructor)),
            Expr::External(external) => references.push(Reference::External(external.clone())),
            Expr::Field(label) => references.push(Reference::Label(label.clone())),
            Expr::Update { fields, .. } => {
                references.extend(fields.iter().map(|(label, _)| Reference::Label(label.clone())));
            }
            Expr::Invariant(_) => references.push(Reference::Invariant),
            _ => {}
        }
    }
    references.extend(body.patterns.values().filter_map(|pattern| match pattern {
        Pattern::Constructor { constructor, .. } => Some(Reference::Constructor(*constructor)),
        Pattern::External { constructor, .. } => Some(Reference::External(constructor.clone())),
        _ => None,
    }));
    references.extend(body.contracts.values().filter_map(|contract| match contract {
        Contract::Constructor { constructor, .. } => Some(Reference::Constructor(*constructor)),
        _ => None,
    }));
    let mut seen = FxHashSet::with_capacity_and_hasher(references.len(), FxBuildHasher);
    references.retain(|reference| seen.insert(reference.clone()));
    references.shrink_to_fit();
    references
}

#[salsa::tracked]
fn references(db: &dyn Database, project: Project, def: DefId) -> Vec<Reference> {
    references_of(Program { db, project }.body(def))
}

impl<'db> Program<'db> {
    /// What a body refers to, without repeats and in a fixed order. It needs no types.
    pub fn references(self, def: DefId) -> &'db [Reference] {
        references(self.db, self.project, def)
    }
}
