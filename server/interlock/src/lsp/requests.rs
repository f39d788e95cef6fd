//! Answers to requests, from a snapshot or from a file's report.

pub(super) mod navigation;
pub(super) mod text;

use base::SourceFile;
use ide::Cancellable;
use serde_json::{Value, json};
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
    // A name is the smaller thing under the cursor, and needs no proof.
    let hover = match snapshot.analysis.annotations_of_name(file, offset)? {
        None => snapshot.analysis.hover(file, offset)?,
        found => found,
    };
    let Some(hover) = hover else { return Ok(None) };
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

/// The answer to `interlock/lockOrder`: the order as text, and its graphs to draw.
pub(super) fn lock_order(snapshot: &Snapshot, file: SourceFile) -> Cancellable<Value> {
    let diagrams = snapshot.analysis.lock_diagrams(file)?;
    let graph = |diagram: &lock_order::Diagram| {
        let edge = |it: &lock_order::Arrow| json!({"before": it.before.index(), "after": it.after.index(), "onCycle": it.on_cycle});
        let edges = Vec::from_iter(diagram.arrows.iter().map(edge));
        json!({"title": diagram.title, "locks": diagram.names, "edges": edges})
    };
    let graphs = Vec::from_iter(diagrams.iter().map(graph));
    Ok(json!({"text": lock_order::to_text(&diagrams), "graphs": graphs}))
}

fn each<T, U>(
    items: impl IntoIterator<Item = T>,
    convert: impl FnMut(T) -> Cancellable<U>,
) -> Cancellable<Vec<U>> {
    items.into_iter().map(convert).collect()
}

/// New lines end as those of the buffer do.
pub(super) fn text_edits(
    snapshot: &Snapshot,
    file: SourceFile,
    edits: Vec<ide::TextEdit>,
) -> Cancellable<Vec<lsp::TextEdit>> {
    let buffer = snapshot.names.buffers.get(snapshot.analysis.path(file));
    let ending = buffer.map_or("\n", |buffer| buffer.line_ending);
    each(edits, |edit| {
        Ok(lsp::TextEdit::new(snapshot.range(file, edit.range)?, edit.text.replace('\n', ending)))
    })
}
