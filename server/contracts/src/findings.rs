//! The verdicts that stand in one file, as diagnostics and obligations.

use base::{
    Assumption, Code, Diagnostic, FileRange, Findings, Obligation, ObligationKind, SourceFile,
    Verdict,
};
use haskell::ir::{Name, Site};
use haskell::{Program, UnreadCause};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Verifier;
use crate::decide::{Conclusion, Doubt, Report, Violation};
use crate::explore::{Problem, Target};
use crate::project::{annotations, imports_transitively};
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
    for (target, conclusions) in by_target(&reports) {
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
    findings.extend(unread_code(program, file));
    findings
}

/// A transaction may be reached from several functions, and is as good as the worst of them.
pub(crate) fn by_target<'r>(reports: &[&'r Report]) -> Vec<(&'r Target, Vec<&'r Conclusion>)> {
    let mut positions = FxHashMap::default();
    let mut grouped: Vec<(&Target, Vec<_>)> = Vec::new();
    for (target, conclusion) in reports.iter().flat_map(|it| &it.results) {
        let position = *positions.entry(target).or_insert_with(|| {
            grouped.push((target, Vec::new()));
            grouped.len() - 1
        });
        grouped[position].1.push(conclusion);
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

fn diagnostics(
    program: Program<'_>,
    target: &Target,
    conclusions: &[&Conclusion],
    file: SourceFile,
) -> Vec<Diagnostic> {
    let is_here = |site: Site| site.owner().file(program.db) == file;
    let violations = conclusions.iter().flat_map(|it| match it {
        Conclusion::Violated(violations) => &violations[..],
        _ => &[],
    });
    let violations: Vec<_> = violations.collect();
    if !violations.is_empty() {
        let here = violations.into_iter().filter(|it| is_here(place(target, &it.problem)));
        return here.map(|it| violation(program, target, it)).collect();
    }
    let doubt = conclusions.iter().find_map(|it| match it {
        Conclusion::Unknown(doubt) => Some(doubt),
        _ => None,
    });
    let site = |doubt: &Doubt| match &doubt.problem {
        Some(Problem::Precondition { site, .. }) => *site,
        _ => target.site,
    };
    doubt
        .filter(|it| is_here(site(it)))
        .map(|it| unproven(program, target, it, site(it)))
        .into_iter()
        .collect()
}

pub(crate) fn place(target: &Target, problem: &Problem) -> Site {
    match problem {
        Problem::Crash { site, .. } | Problem::Precondition { site, .. } => *site,
        _ => target.site,
    }
}

fn violation(program: Program<'_>, target: &Target, violation: &Violation) -> Diagnostic {
    let (site, name) = (place(target, &violation.problem), &target.name);
    let new = |code, message: String| Diagnostic::new(code, program.locate(site), message);
    let with_invariant = |diagnostic: Diagnostic, invariant: Site| match invariant == site {
        true => diagnostic,
        false => diagnostic.with_related(program.locate(invariant), "the invariant"),
    };
    let mut diagnostic = match &violation.problem {
        Problem::Invariant { site, claim } => with_invariant(new(Code::InvariantBroken, format!("this transaction can break `{claim}`")), *site)
            .with_help("other threads can see the state after each transaction, so do in this one all that the invariant needs"),
        Problem::Initial { site, claim } => with_invariant(new(Code::InvariantInitial, format!("the initial values can break `{claim}`")), *site),
        Problem::Contract { .. } if target.kind == Some(ObligationKind::Lemma) => new(Code::ContractBroken, "this lemma is false".to_owned()),
        Problem::Contract { claim } => new(Code::ContractBroken, format!("`{name}` does not always ensure `{claim}`")),
        Problem::Precondition { callee, claim, .. } => new(Code::PreconditionBroken, format!("this call can break the precondition of {}: `{claim}`", quoted(callee))),
        Problem::Crash { reason, .. } | Problem::Obstacle { reason, .. } => new(Code::Crash, format!("this can crash: {reason}")),
    };
    if site != target.site {
        diagnostic = diagnostic
            .with_related(program.locate(target.site), format!("reached from {}", subject(target)));
    }
    diagnostic.counterexample = Some(violation.counterexample.clone());
    with_call(program, diagnostic, violation.via, site)
}

fn unproven(program: Program<'_>, target: &Target, doubt: &Doubt, site: Site) -> Diagnostic {
    let message = match &doubt.problem {
        Some(Problem::Invariant { claim, .. }) => {
            format!("could not prove that {} keeps `{claim}`", subject(target))
        }
        Some(Problem::Initial { claim, .. }) => {
            format!("could not prove `{claim}` of the initial values")
        }
        Some(Problem::Contract { claim }) => format!("could not prove `{claim}`"),
        Some(Problem::Precondition { callee, claim, .. }) => {
            format!("could not prove the precondition of {}, `{claim}`", quoted(callee))
        }
        Some(Problem::Crash { reason, .. }) => format!("could not rule out a crash ({reason})"),
        _ if target.kind.is_none() => "the invariants are not checked past here".to_owned(),
        _ => format!("could not check {}", subject(target)),
    };
    let mut diagnostic = Diagnostic::new(
        Code::Unproven,
        program.locate(site),
        format!("{message}: {}", doubt.cause),
    );
    let crash = doubt.problem.as_ref().map(|it| place(target, it));
    for (related, label) in [(doubt.site, "the cause"), (crash, "the possible crash")] {
        if let Some(related) = related.filter(|&it| {
            it != site && it != target.site && !program.is_library(it.owner().file(program.db))
        }) {
            diagnostic = diagnostic.with_related(program.locate(related), label);
        }
    }
    diagnostic.help = doubt.help.clone();
    with_call(program, diagnostic, doubt.via, site)
}

fn with_call(
    program: Program<'_>,
    diagnostic: Diagnostic,
    via: Option<Site>,
    site: Site,
) -> Diagnostic {
    match via.filter(|it| it.owner() != site.owner()) {
        Some(call) => diagnostic.with_related(program.locate(call), "by way of this call"),
        None => diagnostic,
    }
}

fn quoted(callee: &str) -> String {
    if callee.contains(' ') { callee.to_owned() } else { format!("`{callee}`") }
}

fn subject(target: &Target) -> String {
    match target.kind {
        Some(ObligationKind::Transaction) => "this transaction".to_owned(),
        Some(ObligationKind::Contract) => format!("the contract of `{}`", target.name),
        Some(ObligationKind::Lemma) => "this lemma".to_owned(),
        Some(ObligationKind::InitialState) => "this initial state".to_owned(),
        Some(ObligationKind::Call | ObligationKind::Program) => "this call".to_owned(),
        None => "this action, which unseen code may run,".to_owned(),
    }
}

/// Code that no check has seen must not pass in silence if it names something guarded.
fn unread_code(program: Program<'_>, file: SourceFile) -> Findings {
    let mut findings = Findings::default();
    let all = annotations(program.db, program.project);
    if all.files.is_empty() || program.unread(file).is_empty() {
        return findings;
    }
    let visible = imports_transitively(program.db, program.project, file);
    let mut guarded: Vec<&Name> = Vec::new();
    guarded.extend(
        all.guarded_globals
            .iter()
            .filter(|it| visible.contains(&it.file(program.db)))
            .map(|it| it.name(program.db)),
    );
    for record in
        all.records.iter().filter(|it| visible.contains(&it.constructor.data.file(program.db)))
    {
        let Some(constructor) = program.constructor(record.constructor) else { continue };
        guarded.push(&constructor.name);
        guarded.extend(
            record.guarded.iter().filter_map(|&it| constructor.fields[it as usize].label.as_ref()),
        );
    }
    for unread in program.unread(file) {
        let Some(name) = unread.names.iter().find(|it| guarded.contains(it)) else { continue };
        let location: FileRange = unread.location;
        findings.assumptions.push(Assumption { location, name: name.to_string() });
        if unread.cause == UnreadCause::NotParsed
            && unread.names.iter().any(|it| it == "atomically")
        {
            let name = name.to_string();
            findings.obligations.push(Obligation {
                kind: ObligationKind::Transaction,
                location,
                name,
                verdict: Verdict::Unknown,
            });
        }
    }
    findings
}
