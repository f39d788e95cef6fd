//! Gathers a file's findings from the checks of its language.

use base::{Findings, Language, SourceFile};
use contracts::Proof;

use crate::ignore_comments::ignored_codes;
use crate::{Analysis, Position};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    /// What needs no proof and no search, and so can follow every keystroke.
    Quick,
    /// Everything: the quick findings too, with proofs and schedules.
    Full,
}

pub(crate) fn of_file(analysis: &Analysis, file: SourceFile, stage: Stage) -> Findings {
    to_report(analysis, by_language(analysis, file, stage))
}

pub(crate) fn so_far(
    analysis: &Analysis,
    file: SourceFile,
    ended: &[Proof],
    open: &[Proof],
) -> Findings {
    let mut findings = by_language(analysis, file, Stage::Quick);
    findings.extend(contracts::findings_so_far(&analysis.db, analysis.verifier, file, ended, open));
    to_report(analysis, findings)
}

fn to_report(analysis: &Analysis, mut findings: Findings) -> Findings {
    let db = &analysis.db;
    findings.diagnostics.retain(|diagnostic| {
        let at = diagnostic.location;
        let ignored = ignored_codes(db, at.file);
        ignored.is_empty()
            || !ignored
                .contains(&(Position::of(db, at.file, at.range.start()).line, diagnostic.code))
    });
    put_in_order(&mut findings);
    findings
}

fn by_language(analysis: &Analysis, file: SourceFile, stage: Stage) -> Findings {
    match analysis.language(file) {
        Some(Language::Haskell | Language::LiterateHaskell) => of_haskell(analysis, file, stage),
        Some(Language::Mil) => match stage {
            Stage::Quick => mil::findings(&analysis.db, file),
            Stage::Full => mil::findings_with_schedules(&analysis.db, file),
        },
        Some(Language::Warp) => match stage {
            Stage::Quick => warp::findings(&analysis.db, file),
            Stage::Full => warp::findings_with_schedules(&analysis.db, file),
        },
        None => Findings::default(),
    }
}

fn of_haskell(analysis: &Analysis, file: SourceFile, stage: Stage) -> Findings {
    let program = analysis.program();
    let mut findings = Findings { diagnostics: program.diagnostics(file), ..Findings::default() };
    findings.diagnostics.extend(races::diagnostics(program, file));
    findings.failures = races::failures(program, file);
    findings.assumptions = program.missing_includes(file);
    if stage == Stage::Full {
        findings.extend(contracts::findings(&analysis.db, analysis.verifier, file));
    }
    findings
}

/// Ties are broken by content, so that the order does not depend on which check finished first.
fn put_in_order(Findings { diagnostics, obligations, assumptions, .. }: &mut Findings) {
    diagnostics.sort_by_cached_key(|it| {
        (it.location.range.start(), it.location.range.end(), it.code, it.message.clone())
    });
    diagnostics.dedup();
    obligations
        .sort_by_cached_key(|it| (it.location.range.start(), it.kind, it.name.clone(), it.verdict));
    assumptions.sort_by_cached_key(|it| (it.location.range.start(), it.name.clone()));
    assumptions.dedup();
}
