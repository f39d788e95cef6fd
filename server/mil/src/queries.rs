//! The queries. An edit parses and lowers its file again, but types only the blocks that it
//! changed, and infers the order only if the outcome for one of those has changed.

use std::sync::Arc;

use base::{Code, SourceFile};
use lock_order::inference::{self, Scope, Solution};
use salsa::Database;
use smol_str::SmolStr;

use crate::Lowered;
use crate::machine::{Executable, Registers};
use crate::program::{Block, BlockId, CodeType};
use crate::syntax::Parse;
use crate::typing::{self, Checked};

#[salsa::tracked]
pub fn parse(db: &dyn Database, file: SourceFile) -> Parse {
    Parse::new(file.text(db))
}

#[salsa::tracked]
pub fn lower(db: &dyn Database, file: SourceFile) -> Lowered {
    Lowered::new(parse(db, file))
}

/// A block with all that typing it needs to know of others.
#[salsa::tracked(debug)]
pub(crate) struct Unit<'db> {
    label: SmolStr,
    #[tracked]
    pub(crate) content: UnitContent,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct UnitContent {
    pub(crate) block: Arc<Block>,
    /// The label and header of each block that it links to.
    pub(crate) callees: Vec<(SmolStr, Option<Arc<CodeType>>)>,
}

#[salsa::tracked]
pub(crate) fn units<'db>(db: &'db dyn Database, file: SourceFile) -> Vec<Unit<'db>> {
    let program = &lower(db, file).program;
    let callee =
        |&id: &BlockId| (program.block(id).label.clone(), program.block(id).header.clone());
    let unit = |(block, links): (&Arc<Block>, &Arc<[BlockId]>)| {
        let content =
            UnitContent { block: block.clone(), callees: links.iter().map(callee).collect() };
        Unit::new(db, block.label.clone(), content)
    };
    program.blocks.iter().zip(&program.links).map(unit).collect()
}

#[salsa::tracked]
pub(crate) fn check_block<'db>(db: &'db dyn Database, unit: Unit<'db>) -> Checked {
    typing::check(unit.content(db))
}

/// Stays the same through an edit that changes no label, where [`lower`] does not.
#[salsa::tracked]
fn links(db: &dyn Database, file: SourceFile) -> Vec<Arc<[BlockId]>> {
    lower(db, file).program.links.clone()
}

#[salsa::tracked]
pub(crate) fn infer_order(db: &dyn Database, file: SourceFile) -> Solution {
    let scopes: Vec<_> = (units(db, file).iter().zip(links(db, file)))
        .map(|(&unit, links)| {
            let Checked { binders, constraints, .. } = check_block(db, unit);
            Scope { binders, constraints, links }
        })
        .collect();
    inference::solve(&scopes, &|| db.unwind_if_revision_cancelled())
}

/// The program, if it parses and its names resolve. It need not be well typed.
pub fn runnable(db: &dyn Database, file: SourceFile) -> Option<Executable<'_>> {
    let Lowered { program, errors, .. } = lower(db, file);
    let may_read_unlisted = |&unit| {
        let mut codes = check_block(db, unit).faults.iter().map(|fault| fault.code);
        codes.any(|code| matches!(code, Code::UnknownName | Code::TypeMismatch))
    };
    let registers = match units(db, file).iter().any(may_read_unlisted) {
        true => Registers::All,
        false => Registers::Listed,
    };
    errors.is_empty().then_some(Executable { program, registers })
}
