//! The numbers that some functions mention, which are the likely bounds.

use std::collections::BTreeSet;

use haskell::Program;
use haskell::ir::{DefId, Definition, Expr, Literal, Reference};

use super::operands::{Nature, Operand, Shape};
use super::vocabulary::Vocabulary;

const MOST_FUNCTIONS: usize = 200;
const MOST_LITERALS: usize = 8;

#[derive(Default)]
pub(super) struct Constants {
    pub(super) literals: Vec<i64>,
    /// The project's top-level numbers.
    pub(super) named: Vec<Operand>,
}

/// Looks through what the functions call, the nearest first.
pub(super) fn mentioned_by(
    program: Program<'_>,
    mut functions: Vec<DefId>,
    vocabulary: &Vocabulary<'_>,
) -> Constants {
    let (db, mut next) = (program.db, 0);
    let (mut literals, mut named) = (BTreeSet::from([0]), Vec::new());
    while let Some(&def) = functions.get(next).filter(|_| next < MOST_FUNCTIONS) {
        next += 1;
        for expr in program.body(def).exprs.values() {
            if let Expr::Literal(Literal::Integer(number)) = expr
                && literals.len() < MOST_LITERALS
            {
                literals.extend(i32::try_from(number).map(i64::from));
            }
        }
        for reference in program.references(def) {
            if let &Reference::Global(callee) = reference
                && !program.is_library(callee.file(db))
                && *program.definition(callee) == Definition::Function
                && !functions.contains(&callee)
            {
                functions.push(callee);
                let operand = Operand::new(program, callee.name(db), program.signature(callee));
                if operand.nature == Nature::Pure && matches!(operand.shape, Shape::Number(_)) {
                    let name = vocabulary.spelling(callee.file(db), callee.name(db));
                    named.extend(name.map(|name| Operand { name, ..operand }));
                }
            }
        }
    }
    Constants { literals: literals.into_iter().collect(), named }
}
