//! The tables of destinations, on hover and for a whole file.

use base::{Block, Hover, SourceFile, TextSize};
use itertools::Itertools;
use salsa::Database;

use crate::describe;
use crate::queries::{Group, Unit, destinations, flow, is_atomic, lower, runnable, units};

const HOVER_ROWS: usize = 8;
const HOVER_PARTNERS: usize = 4;

/// On a method's header: its destinations alone, and beside each method.
pub fn hover(db: &dyn Database, file: SourceFile, offset: TextSize) -> Option<Hover> {
    let (units, methods) = (units(db, file), &lower(db, file).methods);
    let at = methods.iter().position(|(_, source)| source.header.contains_inclusive(offset))?;
    let (unit, (method, source)) = (units[at], &methods[at]);
    if !flow(db, unit).is_well_typed() {
        return None;
    }
    let partners = (0..units.len()).filter(|&it| flow(db, units[it]).is_well_typed()).collect_vec();
    let pairs =
        partners.iter().take(HOVER_PARTNERS).map(|&it| vec![units[it.min(at)], units[it.max(at)]]);
    let text =
        std::iter::once(vec![unit]).chain(pairs).map(|it| table(db, it, HOVER_ROWS)).join("\n\n");
    let mut blocks = vec![Block::Heading(format!("Destinations of `{}`", method.name))];
    if is_atomic(db, unit) {
        blocks.push(Block::Text("It is atomic: it takes effect at one map operation.".to_owned()));
    }
    blocks.push(Block::Code { language: "text", text });
    if partners.len() > HOVER_PARTNERS {
        blocks.push(Block::Text("`interlock warps` lists the other pairs.".to_owned()));
    }
    Some(Hover { range: source.header, blocks })
}

/// The table of each method and of each pair of instances, if the file has no error.
pub fn warps(db: &dyn Database, file: SourceFile) -> Option<impl Iterator<Item = String>> {
    runnable(db, file)?;
    let groups = move |size| units(db, file).iter().copied().combinations_with_replacement(size);
    Some([1, 2].into_iter().flat_map(groups).map(move |group| table(db, group, usize::MAX)))
}

fn table<'db>(db: &'db dyn Database, units: Vec<Unit<'db>>, limit: usize) -> String {
    let group = Group::new(db, units);
    describe::table(&group.methods(db), destinations(db, group), limit)
}
