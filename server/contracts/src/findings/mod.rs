//! The verdicts that stand in one file, as diagnostics and obligations.

mod unexplored;
mod wording;

use base::{Assumption, Findings, Obligation, ObligationKind, SourceFile, Verdict};
use haskell::Program;
use rustc_hash::{FxHashMap, FxHashSet};

use self::wording::diagnostics;
pub(crate) use self::wording::place;
use crate::Verifier;
use crate::decide::Conclusion;
use crate::explore::Target;
use crate::project::rests_on_callers;
use crate::proofs::{Judges, Proof, is_untouched, proofs};

pub fn findings(db: &dyn salsa::Database, verifier: Verifier, file: SourceFile) -> Findings {
    let proofs =
        if is_untouched(db, verifier, file) { Vec::new() } else { proofs(db, verifier, file) };
    findings_so_far(db, verifier, file, &proofs, &[])
}

/// What the proofs that have `ended` show, and those still `open` cannot change.
pub fn findings_so_far(
    db: &dyn salsa::Database,
    verifier: Verifier,
    file: SourceFile,
    ended: &[Proof],
    open: &[Proof],
) -> Findings {
    let program = Program { db, project: verifier.project(db) };
    let reports: Vec<_> = ended.iter().map(|it| it.report(db, verifier)).collect();
    debug_assert!(ended.iter().zip(&reports).all(|(&proof, report)| {
        report.results.iter().all(|(target, _)| Judges::of(program, target.site).include(proof))
    }));
    let is_settled = |target: &Target| {
        open.is_empty() || {
            let judges = Judges::of(program, target.site);
            !open.iter().any(|&it| judges.include(it))
        }
    };
    let mut findings = Findings::default();
    let mut reported = FxHashSet::default();
    for (target, conclusions) in by_target(db, verifier, ended) {
        let verdict = conclusions.iter().map(|it| it.verdict()).max().unwrap_or(Verdict::Verified);
        if verdict != Verdict::Violated && !is_settled(target) {
            continue;
        }
        let is_here = target.site.owner().file(db) == file;
        if let Some(kind) = target.kind.filter(|_| is_here) {
            let (location, name) = (program.locate(target.site), target.name.to_string());
            findings.obligations.push(Obligation { kind, location, name, verdict });
        }
        let diagnostics = diagnostics(program, target, &conclusions, file).into_iter();
        findings
            .diagnostics
            .extend(diagnostics.filter(|it| reported.insert((it.code, it.location))));
        // The other obligations are judged as if no variable were shared or lost.
        if is_here
            && verdict == Verdict::Unknown
            && conclusions.iter().any(|it| is_set_aside(target, it))
        {
            findings.assumptions.push(Assumption {
                location: program.locate(target.site),
                name: target.name.to_string(),
            });
        }
    }
    for reliance in
        reports.iter().flat_map(|it| &it.reliances).filter(|it| it.site.owner().file(db) == file)
    {
        findings.assumptions.push(Assumption {
            location: program.locate(reliance.site),
            name: reliance.name.to_string(),
        });
    }
    let failed = ended.iter().zip(&reports).filter(|(_, report)| report.panic.is_some());
    findings.failures.extend(failed.map(|(it, _)| format!("the proof of `{}`", it.def.name(db))));
    findings.extend(unexplored::findings(program, file));
    findings
}

/// A transaction may be reached from several functions, and is as good as the worst of them.
pub(crate) fn by_target<'db>(
    db: &'db dyn salsa::Database,
    verifier: Verifier,
    proofs: &[Proof],
) -> Vec<(&'db Target, Vec<&'db Conclusion>)> {
    let mut positions = FxHashMap::default();
    let mut grouped: Vec<(&Target, Vec<_>)> = Vec::new();
    let (mut panics, mut unfinished) = (Vec::new(), Vec::new());
    for &proof in proofs {
        let report = proof.report(db, verifier);
        panics.extend(report.panic.iter().map(|it| (proof, it)));
        unfinished.extend(report.unfinished.iter().map(|it| (proof, it)));
        for (target, conclusion) in &report.results {
            let position = *positions.entry(target).or_insert_with(|| {
                grouped.push((target, Vec::new()));
                grouped.len() - 1
            });
            grouped[position].1.push(conclusion);
        }
    }
    if panics.is_empty() && unfinished.is_empty() {
        return grouped;
    }
    let program = Program { db, project: verifier.project(db) };
    for (target, conclusions) in &mut grouped {
        let Some(kind) = target.kind else { continue };
        let judges = Judges::of(program, target.site);
        let is_dependent = rests_on_callers(program, target.site.owner(), kind);
        let setbacks = panics.iter().chain(unfinished.iter().filter(|_| is_dependent));
        conclusions.extend(setbacks.filter(|it| judges.include(it.0)).map(|it| it.1));
    }
    grouped
}

fn is_set_aside(target: &Target, conclusion: &Conclusion) -> bool {
    match (target.kind, conclusion) {
        (None, Conclusion::Unknown(_)) => true,
        (Some(ObligationKind::InitialState), Conclusion::Unknown(doubt)) => doubt.problem.is_none(),
        _ => false,
    }
}
