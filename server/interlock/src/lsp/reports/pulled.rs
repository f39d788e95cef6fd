//! Diagnostics for an editor that pulls them. A result's id is a hash of its diagnostics.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;

use ide::Stage;
use tokio::sync::oneshot;
use tower_lsp_server::ls_types::{self as lsp, Uri, request};

use super::Reports;
use crate::lsp::capabilities::Editor;
use crate::lsp::checks::Revision;
use crate::lsp::outbox::Outbox;
use crate::lsp::snapshot::Names;

pub(in crate::lsp) struct WorkspacePull {
    pub(in crate::lsp) previous: Vec<lsp::PreviousResultId>,
    pub(in crate::lsp) reply: oneshot::Sender<Vec<lsp::WorkspaceDocumentDiagnosticReport>>,
}

#[derive(Default)]
pub(super) struct PulledWorkspace {
    waiting: Vec<WorkspacePull>,
    /// The last revision whose checks all ended, and the ids of its closed files that have findings.
    settled: Option<(Revision, BTreeMap<PathBuf, String>)>,
}

impl PulledWorkspace {
    /// Pushing goes on until then, so that no finding vanishes while the first pull waits.
    pub(super) fn has_been_answered(&self) -> bool {
        self.settled.is_some()
    }
}

impl Reports {
    pub(in crate::lsp) fn pull_workspace(&mut self, pull: WorkspacePull) {
        self.pulled_workspace.waiting.push(pull);
    }

    /// Once every check has ended, answers the pulls that wait, or asks for one if there is news.
    pub(in crate::lsp) fn answer_pulls(
        &mut self,
        revision: Revision,
        names: &Names,
        editor: &Editor,
        outbox: &Outbox,
    ) {
        let workspace = &mut self.pulled_workspace;
        workspace.waiting.retain(|it| !it.reply.is_closed());
        let is_told = workspace.waiting.is_empty()
            && workspace.settled.as_ref().is_none_or(|it| it.0 == revision);
        if is_told || !self.entries.values().all(|it| it.has_reached(Stage::Full)) {
            return;
        }
        self.entries.values_mut().for_each(|entry| entry.withdraw(outbox));
        let found: BTreeMap<_, _> = (self.entries.iter())
            .filter_map(|(path, entry)| Some((path, &entry.current()?.diagnostics[..])))
            .filter(|(_, diagnostics)| !diagnostics.is_empty())
            .collect();
        let closed = found.iter().filter(|(path, _)| !names.buffers.contains_key(**path));
        let ids = closed.map(|(&path, diagnostics)| (path.clone(), result_id(diagnostics)));
        let ids = BTreeMap::from_iter(ids);
        let is_news = workspace.settled.as_ref().is_some_and(|it| it.1 != ids);
        workspace.settled = Some((revision, ids));
        if is_news && workspace.waiting.is_empty() && editor.refreshes_diagnostics {
            outbox.ask::<request::WorkspaceDiagnosticRefresh>(());
        }
        for WorkspacePull { previous, reply } in workspace.waiting.drain(..) {
            _ = reply.send(workspace_reports(found.clone(), previous, names));
        }
    }
}

/// One for each file that has findings or that the editor has a result for, be it gone or not.
fn workspace_reports(
    mut found: BTreeMap<&PathBuf, &[lsp::Diagnostic]>,
    previous: Vec<lsp::PreviousResultId>,
    names: &Names,
) -> Vec<lsp::WorkspaceDocumentDiagnosticReport> {
    let report = |uri: Uri, diagnostics: &[lsp::Diagnostic], previous: Option<&str>| {
        let buffer = names.path(&uri).and_then(|path| names.buffers.get(&path));
        let version = buffer.map(|it| it.version.into());
        match document_report(diagnostics, previous) {
            lsp::DocumentDiagnosticReport::Full(it) => lsp::WorkspaceFullDocumentDiagnosticReport {
                uri,
                version,
                full_document_diagnostic_report: it.full_document_diagnostic_report,
            }
            .into(),
            lsp::DocumentDiagnosticReport::Unchanged(it) => {
                lsp::WorkspaceUnchangedDocumentDiagnosticReport {
                    uri,
                    version,
                    unchanged_document_diagnostic_report: it.unchanged_document_diagnostic_report,
                }
                .into()
            }
        }
    };
    let mut reports = Vec::new();
    for lsp::PreviousResultId { uri, value } in previous {
        let diagnostics = names.path(&uri).and_then(|path| found.remove(&path));
        reports.push(report(uri, diagnostics.unwrap_or_default(), Some(&value)));
    }
    let new = found.into_iter().filter_map(|(path, it)| Some(report(names.uri(path)?, it, None)));
    reports.extend(new);
    reports
}

pub(in crate::lsp) fn document_report(
    diagnostics: &[lsp::Diagnostic],
    previous: Option<&str>,
) -> lsp::DocumentDiagnosticReport {
    let result_id = result_id(diagnostics);
    if previous == Some(&result_id) {
        let unchanged = lsp::UnchangedDocumentDiagnosticReport { result_id };
        return lsp::DocumentDiagnosticReport::Unchanged(
            lsp::RelatedUnchangedDocumentDiagnosticReport {
                related_documents: None,
                unchanged_document_diagnostic_report: unchanged,
            },
        );
    }
    let full =
        lsp::FullDocumentDiagnosticReport { result_id: Some(result_id), items: diagnostics.into() };
    lsp::DocumentDiagnosticReport::Full(lsp::RelatedFullDocumentDiagnosticReport {
        related_documents: None,
        full_document_diagnostic_report: full,
    })
}

fn result_id(diagnostics: &[lsp::Diagnostic]) -> String {
    let json = serde_json::json!(diagnostics).to_string();
    format!("{:x}", BuildHasherDefault::<DefaultHasher>::new().hash_one(json))
}
