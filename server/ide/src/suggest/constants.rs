//! The numbers that some functions mention, which are the likely bounds.

use std::collections::BTreeSet;

use haskell::Program;
use haskell::ir::{Body, DefId, Definition, Expr, ExprId, Literal, Reference};

use super::operands::{Nature, Operand};
use super::vocabulary::Vocabulary;

const MOST_FUNCTIONS: usize = 200;
const MOST_LITERALS: usize = 8;
/// A number that is given to one of these may be a limit. A delay or a port is none.
const LIMITING: &[&str] = &[
    "<",
    "<=",
    ">",
    ">=",
    "==",
    "/=",
    "min",
    "max",
    "mod",
    "*",
    "take",
    "replicate",
    "writeTVar",
    "swapTVar",
    "newTVar",
    "newTVarIO",
];

pub(super) struct Constants {
    pub(super) literals: Vec<i64>,
    /// The project's top-level constants.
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
        for limit in limits(program, program.body(def)) {
            match *limit {
                Expr::Literal(Literal::Integer(ref number)) if literals.len() < MOST_LITERALS => {
                    literals.extend(i32::try_from(number).map(i64::from));
                }
                Expr::Global(constant) if !program.is_library(constant.file(db)) => {
                    let name = vocabulary.spelling(constant.file(db), constant.name(db));
                    let operand =
                        name.map(|it| Operand::new(program, &it, program.signature(constant)));
                    named.extend(
                        operand.filter(|it| it.nature == Nature::Pure && !named.contains(it)),
                    );
                }
                _ => {}
            }
        }
        for reference in program.references(def) {
            if let &Reference::Global(callee) = reference
                && !program.is_library(callee.file(db))
                && *program.definition(callee) == Definition::Function
                && !functions.contains(&callee)
            {
                functions.push(callee);
            }
        }
    }
    Constants { literals: literals.into_iter().collect(), named }
}

fn limits<'b>(program: Program<'_>, body: &'b Body) -> Vec<&'b Expr> {
    let is_limiting = |&part: &ExprId| match body.exprs[part] {
        Expr::Global(def) => LIMITING.contains(&def.name(program.db).as_str()),
        _ => false,
    };
    let mut limits = Vec::new();
    for expr in body.exprs.values() {
        // In a section the operator is an argument too.
        if let Expr::Apply { function, arguments } = expr
            && arguments.iter().chain([function]).any(is_limiting)
        {
            limits.extend(arguments.iter().map(|&it| &body.exprs[it]));
        }
    }
    limits
}
