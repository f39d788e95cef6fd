//! Keeps the results of proofs in place through an edit, until the new proofs end.

use std::collections::HashSet;
use std::sync::Arc;

use base::{Change, Diagnostic, FileRange, Findings, Obligation, TextSize};

/// The findings that only the full stage gives, without their evidence, and the text they stand in.
#[derive(Clone, Debug, Default)]
pub struct Carried {
    text: Arc<str>,
    findings: Findings,
}

impl Carried {
    pub fn new(text: &Arc<str>, full: &Findings, quick: &Findings) -> Carried {
        Carried { text: text.clone(), findings: difference(full, quick) }
    }

    /// What the edit to `text` has wholly replaced is dropped.
    pub fn moved_to(&self, text: &Arc<str>) -> Carried {
        let edit = Change::between(&self.text, text);
        let follow = |at: &mut FileRange| edit.follow(at.range).map(|it| at.range = it).is_some();
        let mut findings = self.findings.clone();
        findings.diagnostics.retain_mut(|it| follow(&mut it.location));
        findings.obligations.retain_mut(|it| follow(&mut it.location));
        Carried { text: text.clone(), findings }
    }

    /// Where `text` begins to differ from the one that these stand in.
    pub fn first_change_in(&self, text: &str) -> TextSize {
        Change::between(&self.text, text).deleted.start()
    }

    /// With the verdicts that have come `so_far` in the place of the earlier ones.
    pub fn updated(&self, so_far: &Findings, quick: &Findings) -> Carried {
        let judged: HashSet<_> =
            so_far.obligations.iter().map(|it| it.location.range.start()).collect();
        let mut findings = self.beyond(so_far);
        findings.diagnostics.retain(|it| !judged.contains(&it.location.range.start()));
        findings.extend(difference(so_far, quick));
        Carried { text: self.text.clone(), findings }
    }

    /// Those that `known` does not have itself.
    pub fn beyond(&self, known: &Findings) -> Findings {
        difference(&self.findings, known)
    }
}

fn difference(all: &Findings, known: &Findings) -> Findings {
    let fault = |it: &Diagnostic| (it.code, it.location.range.start());
    let duty = |it: &Obligation| (it.kind, it.location.range.start());
    let faults: HashSet<_> = known.diagnostics.iter().map(fault).collect();
    let duties: HashSet<_> = known.obligations.iter().map(duty).collect();
    let bare = |it: &Diagnostic| Diagnostic {
        severity: it.severity,
        ..Diagnostic::new(it.code, it.location, it.message.clone())
    };
    Findings {
        diagnostics: all
            .diagnostics
            .iter()
            .filter(|it| !faults.contains(&fault(it)))
            .map(bare)
            .collect(),
        obligations: all
            .obligations
            .iter()
            .filter(|it| !duties.contains(&duty(it)))
            .cloned()
            .collect(),
        ..Findings::default()
    }
}
