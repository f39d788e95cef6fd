//! Which callees a run looks through. The answers seldom change, and so shield summaries from edits.

use haskell::ir::{DefId, Expr, Name, Reference, Root};
use haskell::{Program, Project};
use rustc_hash::FxHashMap;
use salsa::Database;

use crate::relevance::relevant;
use crate::with_stack;

/// Sizes are in expressions.
const MAX_PLAIN_HELPER: usize = 32;
const MAX_CONTROLLING_HELPER: usize = 160;
const MAX_LIGHT: usize = 1_200;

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
    let mentions = |test: fn(&Name) -> bool| {
        program.references(def).iter().any(|reference| match reference {
            Reference::Global(it) => test(it.name(db)),
            Reference::External(it) => test(&it.name),
            _ => false,
        })
    };
    let is_function =
        matches!(body.root, Root::Expr(root) if matches!(body.exprs[root], Expr::Lambda { .. }));
    if !is_function && mentions(|name| name == "unsafePerformIO") {
        return Role::Opaque;
    }
    match weights(db, project).get(&def) {
        Some(&weight) if weight <= MAX_LIGHT => Role::Light,
        Some(_) => Role::Heavy,
        None => {
            let controls = mentions(|name| {
                ["IORef", "bracket", "finally", "mask"].iter().any(|word| name.contains(word))
            });
            let limit = if controls { MAX_CONTROLLING_HELPER } else { MAX_PLAIN_HELPER };
            if body.exprs.len() <= limit { Role::Helper } else { Role::Opaque }
        }
    }
}

/// The size of each relevant function with its relevant callees written out.
#[salsa::tracked]
fn weights(db: &dyn Database, project: Project) -> FxHashMap<DefId, usize> {
    let mut weights = FxHashMap::default();
    for &def in &relevant(db, project).functions {
        weigh(Program { db, project }, def, &mut weights);
    }
    weights
}

fn weigh(program: Program<'_>, def: DefId, weights: &mut FxHashMap<DefId, usize>) -> usize {
    if let Some(&known) = weights.get(&def) {
        return known;
    }
    // A recursive call is not followed, and so weighs nothing.
    weights.insert(def, 0);
    let relevant = &relevant(program.db, program.project).callers;
    let exprs = &program.body(def).exprs;
    let callees = exprs.values().filter_map(|expr| match expr {
        Expr::Global(callee) if relevant.contains_key(callee) => Some(*callee),
        _ => None,
    });
    let total: usize = callees.map(|it| with_stack(|| weigh(program, it, weights))).sum();
    let weight = (exprs.len() + total).min(MAX_LIGHT + 1);
    weights.insert(def, weight);
    weight
}
