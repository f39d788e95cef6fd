//! Looks for a deadlock behind each `lock-order` finding, since the types also reject programs
//! that cannot deadlock.

use base::{Code, Diagnostic, FileRange, SourceFile, Step};
use salsa::Database;

use super::order::{self, OrderFinding};
use crate::machine::{Exploration, Machine, Trouble, Wait, explore};
use crate::queries::{lower, runnable};

const STEPS_PER_FINDING: usize = 200_000;
const MAX_SEARCHES: usize = 8;
const MAX_WAITS_TOLD: usize = 6;

#[salsa::tracked]
pub(super) fn order_diagnostics(db: &dyn Database, file: SourceFile) -> Vec<Diagnostic> {
    let findings = order::findings(db, file);
    let mut searches = 0..MAX_SEARCHES;
    let complete = |finding: &OrderFinding| {
        let diagnostic = finding.diagnostic.clone();
        if diagnostic.code != Code::LockOrder {
            return diagnostic;
        }
        if searches.next().is_none() {
            return diagnostic.with_note(format!(
                "only the first {MAX_SEARCHES} findings are searched for a schedule"
            ));
        }
        let is_wanted = |waits: &[Wait]| findings.len() == 1 || explains(finding, waits);
        with_schedule(db, file, diagnostic, &is_wanted)
    };
    findings.iter().map(complete).collect()
}

fn explains(finding: &OrderFinding, waits: &[Wait]) -> bool {
    if !finding.created.is_empty() {
        return waits.iter().any(|wait| finding.created.contains(&wait.holds.declaration));
    }
    finding.tests.is_empty() || waits.iter().any(|wait| finding.tests.contains(&wait.at))
}

fn with_schedule(
    db: &dyn Database,
    file: SourceFile,
    diagnostic: Diagnostic,
    is_wanted: &dyn Fn(&[Wait]) -> bool,
) -> Diagnostic {
    let Some(executable) = runnable(db, file) else {
        return diagnostic.with_note("no schedule was looked for, as the program has other errors");
    };
    let Some(machine) = Machine::new(executable, None) else {
        return diagnostic.with_note("no schedule was looked for, as there is no `main ()`");
    };
    let wanted =
        |trouble: &Trouble| matches!(trouble, Trouble::Deadlock(waits) if is_wanted(waits));
    match explore(&machine, STEPS_PER_FINDING, &wanted, &|| db.unwind_if_revision_cancelled()) {
        Exploration::Found { schedule, trouble } => {
            let source_map = &lower(db, file).source_map;
            let step = |it: &crate::machine::Step| Step {
                thread: it.thread,
                location: FileRange { file, range: source_map.instruction(it.at) },
            };
            let schedule = Some(schedule.iter().map(step).collect());
            Diagnostic { schedule, ..diagnostic.with_note(tell(&trouble)) }
        }
        Exploration::Safe { .. } => diagnostic
            .with_note("no schedule deadlocks on this; the types reject it because they are conservative"),
        Exploration::OutOfSteps { .. } => diagnostic.with_note(
            "no schedule that deadlocks was found before the budget ran out; `interlock run --explore` searches further",
        ),
    }
}

fn tell(trouble: &Trouble) -> String {
    let Trouble::Deadlock(waits) = trouble else { return String::new() };
    let mut told: Vec<_> = waits.iter().take(MAX_WAITS_TOLD).map(Wait::to_string).collect();
    if waits.len() > MAX_WAITS_TOLD {
        told.push(format!("and {} more", waits.len() - MAX_WAITS_TOLD));
    }
    format!("a schedule deadlocks: {}", told.join("; "))
}
