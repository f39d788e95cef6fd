//! A file's diagnostics and its one obligation.

mod order;
mod schedules;

use base::{Code, Diagnostic, FileRange, Findings, Obligation, SourceFile, TextRange, Verdict};
use salsa::Database;

use crate::program::Point;
use crate::queries::{check_block, infer_order, lower, units};
use crate::source_map::{SourceMap, Symbol, Usage};
use crate::typing::Fault;

/// Everything but schedules, whose search must not delay the rest.
pub fn findings(db: &dyn Database, file: SourceFile) -> Findings {
    let order = order::findings(db, file).iter().map(|finding| finding.diagnostic.clone());
    gather(db, file, order.collect())
}

/// As [`findings`], after a search for a schedule that deadlocks on each `lock-order` finding.
pub fn findings_with_schedules(db: &dyn Database, file: SourceFile) -> Findings {
    gather(db, file, schedules::order_diagnostics(db, file).clone())
}

fn gather(db: &dyn Database, file: SourceFile, order: Vec<Diagnostic>) -> Findings {
    let lowered = lower(db, file);
    let at = |range| FileRange { file, range };
    let mut diagnostics: Vec<_> = lowered.errors.iter().map(|it| it.diagnostic(file)).collect();
    for (block, &unit) in lowered.program.block_ids().zip(units(db, file)) {
        for fault in &check_block(db, unit).faults {
            let point = Point { block, instruction: fault.instruction };
            let location = at(range_of(fault, point, &lowered.source_map));
            let help = fault.help.clone();
            diagnostics
                .push(Diagnostic { help, ..Diagnostic::new(fault.code, location, &fault.message) });
        }
    }
    diagnostics.extend(order);

    let verdict = if diagnostics.iter().any(|it| it.code != Code::TooLarge) {
        Verdict::Violated
    } else if diagnostics.is_empty() && infer_order(db, file).is_order() {
        Verdict::Verified
    } else {
        Verdict::Unknown
    };
    base::sort_and_limit(&mut diagnostics);
    let obligations = vec![Obligation::of_program(db, file, verdict)];
    Findings { diagnostics, obligations, ..Findings::default() }
}

fn range_of(fault: &Fault, point: Point, source_map: &SourceMap) -> TextRange {
    let whole = source_map.instruction(point);
    let symbol = fault.register.map(|register| Symbol::Register(point.block, register));
    let mut names = source_map.occurrences_within(whole).iter();
    names
        .find(|it| Some(it.symbol) == symbol && it.usage == Usage::Reference)
        .map_or(whole, |it| it.range)
}
