//! The findings of a run, and the formats that they are printed in.

pub(crate) mod human;
pub(crate) mod json;
pub(crate) mod sarif;

use annotate_snippets::Renderer;
use base::{Findings, Severity, SourceFile, Verdict};
use ide::{Analysis, Stage};

use crate::load::Workspace;
use crate::terminal;

pub(crate) struct Report<'workspace> {
    workspace: &'workspace Workspace,
    analysis: Analysis,
    findings: Findings,
    files: usize,
}

/// Shows on standard error why a command cannot work on `file`.
pub(crate) fn show_obstacles(workspace: &Workspace, file: SourceFile) -> anyhow::Result<()> {
    let mut report = Report::new(workspace);
    report.add_file(report.analysis.findings(file, Stage::Quick)?);
    terminal::print_aside(&human::render_diagnostics(&report, &Renderer::plain())?);
    Ok(())
}

impl Report<'_> {
    pub(crate) fn new(workspace: &Workspace) -> Report<'_> {
        Report {
            workspace,
            analysis: workspace.snapshot(),
            findings: Findings::default(),
            files: 0,
        }
    }

    pub(crate) fn add_file(&mut self, findings: Findings) {
        self.findings.extend(findings);
        self.files += 1;
    }

    pub(crate) fn count(&self, severity: Severity) -> usize {
        self.findings.diagnostics.iter().filter(|it| it.severity == severity).count()
    }

    fn verdicts(&self, verdict: Verdict) -> usize {
        self.findings.obligations.iter().filter(|it| it.verdict == verdict).count()
    }
}
