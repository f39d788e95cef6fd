//! A file's diagnostics and its one obligation.

use std::collections::BTreeMap;

use base::{
    Code, Diagnostic, FileRange, Findings, Obligation, Severity, SourceFile, Step, TextRange,
    Verdict,
};
use itertools::Itertools;
use salsa::Database;

use crate::describe::Names;
use crate::interleavings::{MAX_OCCURRENCES, Witness};
use crate::queries::{Group, Unit, flow, is_atomic, lower, search, units};

/// How many instances run at once, and the steps that a file's groups of that size may take.
const ROUNDS: [(usize, usize); 2] = [(2, 2_000_000), (3, 1_000_000)];

/// What needs no search of interleavings. The obligation is left out if it does need one.
pub fn findings(db: &dyn Database, file: SourceFile) -> Findings {
    let diagnostics = errors(db, file);
    let verdict = if diagnostics.iter().any(|it| it.code != Code::TooLarge) {
        Some(Verdict::Violated)
    } else if !diagnostics.is_empty() {
        Some(Verdict::Unknown)
    } else {
        is_serializable(db, units(db, file)).then_some(Verdict::Verified)
    };
    let obligations =
        Vec::from_iter(verdict.map(|verdict| Obligation::of_program(db, file, verdict)));
    Findings { diagnostics, obligations, ..Findings::default() }
}

/// As [`findings`], after a search of the interleavings of the methods that have no error.
pub fn findings_with_schedules(db: &dyn Database, file: SourceFile) -> Findings {
    let mut findings = findings(db, file);
    let survey = Survey::of(db, file);
    if !survey.faults.is_empty() {
        findings.obligations = vec![Obligation::of_program(db, file, Verdict::Violated)];
    } else if findings.obligations.is_empty() {
        findings.obligations = vec![Obligation::of_program(db, file, Verdict::Unknown)];
        findings.diagnostics.push(unknown(db, file, survey.complete_up_to));
    }
    let faults = survey.faults.iter();
    findings.diagnostics.extend(faults.map(|(&at, fault)| not_serializable(db, file, at, fault)));
    findings
}

/// Whether that is proved for any number of instances of these methods.
fn is_serializable<'db>(db: &'db dyn Database, units: &[Unit<'db>]) -> bool {
    units.iter().all(|&it| !flow(db, it).writes) || units.iter().all(|&it| is_atomic(db, it))
}

fn errors(db: &dyn Database, file: SourceFile) -> Vec<Diagnostic> {
    let lowered = lower(db, file);
    let error =
        |code, range, message: &str| Diagnostic::new(code, FileRange { file, range }, message);
    let mut errors = lowered.errors.iter().map(|it| it.diagnostic(file)).collect_vec();
    for (&unit, (_, source)) in units(db, file).iter().zip(&lowered.methods) {
        let flow = flow(db, unit);
        for (&point, fault) in &flow.faults {
            errors.push(error(Code::TypeMismatch, source.point(point), fault.message()));
        }
        if flow.is_too_large {
            let message = "this method has too many combinations of null and non-null variables";
            errors.push(error(Code::TooLarge, source.name, message));
        }
    }
    base::sort_and_limit(&mut errors);
    errors
}

struct Fault<'db> {
    /// The position in the file of each instance's method.
    members: Vec<usize>,
    witness: &'db Witness,
}

struct Survey<'db> {
    /// By the position of the method that is interrupted.
    faults: BTreeMap<usize, Fault<'db>>,
    /// Every schedule of this many instances was followed.
    complete_up_to: usize,
}

impl<'db> Survey<'db> {
    fn of(db: &'db dyn Database, file: SourceFile) -> Survey<'db> {
        let units = units(db, file);
        let sound =
            (0..units.len()).filter(|&at| flow(db, units[at]).is_well_typed()).collect_vec();
        let mut survey = Survey { faults: BTreeMap::new(), complete_up_to: 1 };
        if is_serializable(db, &sound.iter().map(|&at| units[at]).collect_vec()) {
            return survey;
        }
        for (size, budget) in ROUNDS {
            // A method that fewer instances show at fault needs no larger schedule.
            let is_open = (0..units.len())
                .map(|at| {
                    flow(db, units[at]).has_several_operations && !survey.faults.contains_key(&at)
                })
                .collect_vec();
            let (mut spent, mut is_complete) = (0, true);
            for members in sound.iter().copied().combinations_with_replacement(size) {
                if !members.iter().any(|&at| is_open[at]) {
                    continue;
                }
                let group = members.iter().map(|&at| units[at]).collect_vec();
                if spent > budget {
                    is_complete = false;
                    break;
                }
                spent += 1;
                if !is_serializable(db, &group) {
                    let search = search(db, Group::new(db, group));
                    spent += search.steps;
                    is_complete &= search.is_complete;
                    survey.record(&members, &search.witnesses);
                }
            }
            if is_complete && survey.complete_up_to + 1 == size {
                survey.complete_up_to = size;
            }
        }
        survey
    }

    fn record(&mut self, members: &[usize], witnesses: &'db [Option<Witness>]) {
        for (&method, witness) in members.iter().zip(witnesses) {
            let Some(witness) = witness else { continue };
            let is_shorter =
                |known: &Fault<'_>| witness.schedule.len() < known.witness.schedule.len();
            if self.faults.get(&method).is_none_or(is_shorter) {
                self.faults.insert(method, Fault { members: members.to_vec(), witness });
            }
        }
    }
}

fn unknown(db: &dyn Database, file: SourceFile, complete_up_to: usize) -> Diagnostic {
    let location = FileRange { file, range: TextRange::default() };
    let message = match complete_up_to {
        1 => "no bad interleaving was found, but the search of pairs was cut short".to_owned(),
        count => {
            format!("no interleaving of up to {count} instances is bad; more are not proved safe")
        }
    };
    let mut notice = Diagnostic {
        severity: Severity::Info,
        ..Diagnostic::new(Code::Unproven, location, message)
    };
    if complete_up_to < ROUNDS[ROUNDS.len() - 1].0 {
        notice = notice.with_note(format!(
            "the search of {} instances ran out of steps, or a `new` ran more than {MAX_OCCURRENCES} times",
            complete_up_to + 1
        ));
    }
    let open = units(db, file).iter().filter(|&&it| !is_atomic(db, it));
    let open = open.map(|it| format!("`{}`", it.method(db).name)).join(", ");
    notice.with_note(format!("no single operation was found at which these take effect: {open}"))
}

fn not_serializable(
    db: &dyn Database,
    file: SourceFile,
    at: usize,
    fault: &Fault<'_>,
) -> Diagnostic {
    let (methods, witness) = (&lower(db, file).methods, fault.witness);
    let group = fault.members.iter().map(|&it| &*methods[it].0).collect_vec();
    let names = Names { group: &group, entry: &witness.entry };
    let (method, source) = &methods[at];
    let message =
        format!("`{}` can be interrupted, with an outcome that no serial order has", method.name);
    let mut diagnostic =
        Diagnostic::new(Code::NotSerializable, FileRange { file, range: source.header }, message)
            .with_note(format!("from: {}", names.entry(&[])));
    let mut steps = Vec::new();
    for (count, &(instance, point)) in (1..).zip(&witness.schedule) {
        let location = FileRange { file, range: methods[fault.members[instance]].1.point(point) };
        diagnostic = diagnostic
            .with_related(location, format!("step {count}: {}", names.instance(instance)));
        steps.push(Step { thread: instance as u32 + 1, location });
    }
    diagnostic.schedule = Some(steps);
    diagnostic.notes.push(format!("outcome: {}", names.outcome(&witness.outcome)));
    for (order, outcome) in &witness.serial {
        diagnostic.notes.push(format!(
            "serial, {}: {}",
            names.order(order),
            names.outcome(outcome)
        ));
    }
    diagnostic.notes.push(match &witness.correction {
        Some((order, to)) => {
            format!(
                "correction, to {}: {}",
                names.order(order),
                names.changes(&witness.outcome, to)
            )
        }
        None if witness.serial.is_empty() => "no correction: no serial order ends".to_owned(),
        None => "no correction: no serial exit state is one equivalence class".to_owned(),
    });
    diagnostic
        .with_help("let one map operation decide the result, or run the method as a transaction")
}
