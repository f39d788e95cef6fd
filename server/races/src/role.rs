//! Which callees a run looks through. The answers seldom change, and so shield summaries from edits.

use base::SourceFile;
use haskell::ir::{DefId, Expr, Methods, Name, Reference, Root, TypeId};
use haskell::{Program, Project};
use rustc_hash::FxHashMap;
use salsa::Database;

use crate::relevance::{is_concurrent, reach};
use crate::with_stack;

/// Sizes are in expressions.
const MAX_PLAIN_HELPER: usize = 32;
const MAX_CONTROLLING_HELPER: usize = 160;
pub(crate) const MAX_LIGHT: usize = 1_200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A top-level variable, or a function that is known only to depend on its arguments.
    Opaque,
    /// It reaches no primitive, but is an accessor, a wrapper or a user of an `IORef`.
    Helper,
    /// It reaches a primitive.
    Light,
    /// The same, and with its callees it is large.
    Heavy,
}

#[salsa::tracked(returns(copy))]
pub(crate) fn role(db: &dyn Database, project: Project, def: DefId) -> Role {
    let program = Program { db, project };
    let body = program.body(def);
    let is_function =
        matches!(body.root, Root::Expr(root) if matches!(body.exprs[root], Expr::Lambda { .. }));
    if !is_function && mentions(program, def, |name| name == "unsafePerformIO") {
        Role::Opaque
    } else if is_concurrent(program, def) {
        if weight(db, project, def) <= MAX_LIGHT { Role::Light } else { Role::Heavy }
    } else if is_small(program, def) {
        Role::Helper
    } else {
        Role::Opaque
    }
}

fn mentions(program: Program<'_>, def: DefId, test: fn(&Name) -> bool) -> bool {
    program.references(def).iter().any(|reference| match reference {
        Reference::Global(it) => test(it.name(program.db)),
        Reference::External(it) => test(&it.name),
        _ => false,
    })
}

/// Whether a run looks through it even if it reaches no primitive.
pub(crate) fn is_small(program: Program<'_>, def: DefId) -> bool {
    let controls =
        |name: &Name| ["IORef", "bracket", "finally", "mask"].iter().any(|it| name.contains(it));
    let size = program.body(def).exprs.len();
    size <= MAX_PLAIN_HELPER || (size <= MAX_CONTROLLING_HELPER && mentions(program, def, controls))
}

/// The definition of a method, if its class has one instance and `file` sees that.
pub(crate) fn only_definition(
    program: Program<'_>,
    file: SourceFile,
    class: TypeId,
    method: &Name,
) -> Option<DefId> {
    // Most classes have several beside them, which spares each caller a search of its imports.
    if program.instances_seen_from(class.file(program.db), class).len() > 1 {
        return None;
    }
    let [only] = program.instances_seen_from(file, class) else { return None };
    let Methods::Written(methods) = &only.methods else { return None };
    let found = methods.iter().find(|it| it.0 == *method)?;
    (program.instances(class).len() == 1).then_some(found.1)
}

#[salsa::tracked(returns(copy), cycle_result = weight_in_cycle)]
fn weight(db: &dyn Database, project: Project, def: DefId) -> usize {
    weights(db, project, def.file(db)).get(&def).copied().unwrap_or(0)
}

fn weight_in_cycle(db: &dyn Database, _: salsa::Id, project: Project, def: DefId) -> usize {
    Program { db, project }.body(def).exprs.len()
}

type Weights = FxHashMap<DefId, usize>;

/// The size of each relevant function with its concurrent callees written out.
#[salsa::tracked(cycle_result = weights_in_cycle)]
fn weights(db: &dyn Database, project: Project, file: SourceFile) -> Weights {
    let mut weights = Weights::default();
    for &def in &reach(db, project, file).functions {
        weigh(Program { db, project }, def, &mut weights);
    }
    weights
}

fn weights_in_cycle(
    db: &dyn Database,
    id: salsa::Id,
    project: Project,
    file: SourceFile,
) -> Weights {
    let functions = Program { db, project }.functions(file).iter();
    functions.map(|&def| (def, weight_in_cycle(db, id, project, def))).collect()
}

fn weigh(program: Program<'_>, def: DefId, weights: &mut Weights) -> usize {
    let Program { db, project } = program;
    if let Some(&known) = weights.get(&def) {
        return known;
    }
    // A recursive call is not followed, and so weighs nothing.
    weights.insert(def, 0);
    let exprs = &program.body(def).exprs;
    let mut total = exprs.len();
    for expr in exprs.values() {
        if total <= MAX_LIGHT
            && let &Expr::Global(callee) = expr
            && !program.is_library(callee.file(db))
            && is_concurrent(program, callee)
        {
            total += with_stack(|| {
                if callee.file(db) == def.file(db) {
                    weigh(program, callee, weights)
                } else {
                    weight(db, project, callee)
                }
            });
        }
    }
    weights.insert(def, total.min(MAX_LIGHT + 1));
    weights[&def]
}
