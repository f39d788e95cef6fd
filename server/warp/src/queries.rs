//! The queries. An edit parses and lowers its file again, but analyses only the methods that it
//! changed, and searches only the groups that hold one.

use std::sync::Arc;

use base::SourceFile;
use salsa::Database;
use smol_str::SmolStr;

use crate::atomicity;
use crate::destinations::Table;
use crate::flow::Flow;
use crate::interleavings::Search;
use crate::lowering::Lowered;
use crate::program::Method;
use crate::syntax::Parse;

#[salsa::tracked]
pub fn parse(db: &dyn Database, file: SourceFile) -> Parse {
    Parse::new(file.text(db))
}

#[salsa::tracked]
pub(crate) fn lower(db: &dyn Database, file: SourceFile) -> Lowered {
    Lowered::new(parse(db, file))
}

#[salsa::tracked(debug)]
pub(crate) struct Unit<'db> {
    name: SmolStr,
    #[tracked]
    pub(crate) method: Arc<Method>,
}

/// One for each lowered method, in their order.
#[salsa::tracked]
pub(crate) fn units<'db>(db: &'db dyn Database, file: SourceFile) -> Vec<Unit<'db>> {
    let methods = lower(db, file).methods.iter();
    methods.map(|(method, _)| Unit::new(db, method.name.clone(), method.clone())).collect()
}

#[salsa::tracked]
pub(crate) fn flow<'db>(db: &'db dyn Database, unit: Unit<'db>) -> Flow {
    Flow::of(unit.method(db))
}

#[salsa::tracked(returns(copy))]
pub(crate) fn is_atomic<'db>(db: &'db dyn Database, unit: Unit<'db>) -> bool {
    atomicity::is_atomic(unit.method(db), flow(db, unit))
}

/// One instance of each of some well-typed methods.
#[salsa::interned(debug)]
pub(crate) struct Group<'db> {
    units: Vec<Unit<'db>>,
}

impl<'db> Group<'db> {
    pub(crate) fn methods(self, db: &'db dyn Database) -> Vec<&'db Method> {
        self.units(db).iter().map(|unit| &**unit.method(db)).collect()
    }
}

#[salsa::tracked]
pub(crate) fn search<'db>(db: &'db dyn Database, group: Group<'db>) -> Search {
    Search::of(&group.methods(db), &|| db.unwind_if_revision_cancelled())
}

#[salsa::tracked]
pub(crate) fn destinations<'db>(db: &'db dyn Database, group: Group<'db>) -> Table {
    Table::of(&group.methods(db))
}

/// The file's methods, if it has no error.
pub fn runnable(db: &dyn Database, file: SourceFile) -> Option<Vec<Arc<Method>>> {
    let method = |&unit| flow(db, unit).is_well_typed().then(|| unit.method(db).clone());
    lower(db, file).errors.is_empty().then(|| units(db, file).iter().map(method).collect())?
}
