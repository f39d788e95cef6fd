//! Answers to requests, from a snapshot or from a file's report.

use base::SourceFile;
use ide::Cancellable;
use serde_json::json;
use tower_lsp_server::ls_types::{self as lsp, Uri};

use super::checks::{Mark, Report};
use super::markup;
use super::snapshot::Snapshot;

pub(super) fn hover(
    snapshot: &Snapshot,
    file: SourceFile,
    position: lsp::Position,
) -> Cancellable<Option<lsp::Hover>> {
    let offset = snapshot.offset(file, position)?;
    let Some(hover) = snapshot.analysis.hover(file, offset)? else { return Ok(None) };
    let contents = markup::render(&hover.blocks, snapshot.editor.markup.clone());
    let range = Some(snapshot.range(file, hover.range)?);
    Ok(Some(lsp::Hover { contents: lsp::HoverContents::Markup(contents), range }))
}

/// One lens for each obligation. Only an editor that asked for verdicts knows the command.
pub(super) fn lenses(report: &Report, uri: &Uri, command: &str) -> Vec<lsp::CodeLens> {
    let lens = |Mark { range, kind, verdict, .. }: &Mark| {
        let kind = kind.replace('-', " ");
        let title = match verdict.as_str() {
            "verified" => format!("✓ {kind} verified"),
            "violated" => format!("✗ {kind} violated"),
            "unknown" => format!("? {kind} not proved"),
            _ => format!("… checking {kind}"),
        };
        let arguments = Some(vec![json!(uri), json!(range.start)]);
        let command = Some(lsp::Command::new(title, command.to_owned(), arguments));
        lsp::CodeLens { range: *range, command, data: None }
    };
    report.marks.iter().map(lens).collect()
}
