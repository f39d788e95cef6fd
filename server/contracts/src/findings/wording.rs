//! The conclusions on one target, as diagnostics.

use base::{Code, Diagnostic, ObligationKind, SourceFile};
use haskell::Program;
use haskell::ir::Site;

use crate::decide::{Conclusion, Doubt, Violation};
use crate::explore::{Problem, Target};

pub(super) fn diagnostics(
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
    let mut diagnostic =
        Diagnostic::new(doubt.code, program.locate(site), format!("{message}: {}", doubt.cause));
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
