//! Help with writing and reading: completion, fixes, formatting, folds, colours and hints.

use base::{SourceFile, TextRange};
use ide::{Cancellable, Fix, Fold, Hint, Role};
use tower_lsp_server::ls_types as lsp;

use super::{each, text_edits};
use crate::lsp::diagnostics;
use crate::lsp::snapshot::Snapshot;

pub(in crate::lsp) const TOKEN_TYPES: [(Role, lsp::SemanticTokenType); 10] = [
    (Role::Keyword, lsp::SemanticTokenType::KEYWORD),
    (Role::Function, lsp::SemanticTokenType::FUNCTION),
    (Role::Variable, lsp::SemanticTokenType::VARIABLE),
    (Role::Parameter, lsp::SemanticTokenType::PARAMETER),
    (Role::Field, lsp::SemanticTokenType::PROPERTY),
    (Role::Constructor, lsp::SemanticTokenType::ENUM_MEMBER),
    (Role::Type, lsp::SemanticTokenType::TYPE),
    (Role::Number, lsp::SemanticTokenType::NUMBER),
    (Role::String, lsp::SemanticTokenType::STRING),
    (Role::Operator, lsp::SemanticTokenType::OPERATOR),
];

const MAX_INDENT: u32 = 16;

pub(in crate::lsp) fn completions(
    snapshot: &Snapshot,
    file: SourceFile,
    position: lsp::Position,
) -> Cancellable<Option<lsp::CompletionResponse>> {
    let item = |ide::Completion { label, role, detail }| {
        let kind = Some(match role {
            Role::Keyword => lsp::CompletionItemKind::KEYWORD,
            Role::Function => lsp::CompletionItemKind::FUNCTION,
            Role::Field => lsp::CompletionItemKind::FIELD,
            Role::Constructor => lsp::CompletionItemKind::CONSTRUCTOR,
            Role::Type => lsp::CompletionItemKind::INTERFACE,
            _ => lsp::CompletionItemKind::VARIABLE,
        });
        lsp::CompletionItem { label, kind, detail, ..Default::default() }
    };
    let found = snapshot.analysis.completions(file, snapshot.offset(file, position)?)?;
    Ok((!found.is_empty()).then(|| Vec::from_iter(found.into_iter().map(item)).into()))
}

pub(in crate::lsp) fn actions(
    snapshot: &Snapshot,
    file: SourceFile,
    range: lsp::Range,
    only: Option<&[lsp::CodeActionKind]>,
) -> Cancellable<Option<lsp::CodeActionResponse>> {
    let path = snapshot.analysis.path(file);
    let Some((report, uri)) = snapshot.reports.get(path).zip(snapshot.names.uri(path)) else {
        return Ok(None);
    };
    let kind = |fix: &Fix| match fix.answers {
        Some(_) => lsp::CodeActionKind::QUICKFIX,
        None => lsp::CodeActionKind::REFACTOR_REWRITE,
    };
    let is_wanted = |fix: &Fix| {
        only.is_none_or(|only| only.iter().any(|it| kind(fix).as_str().starts_with(it.as_str())))
    };
    let fixes =
        snapshot.analysis.fixes(file, text_range(snapshot, file, range)?, &report.findings)?;
    let actions = each(fixes.into_iter().filter(is_wanted), |fix| {
        let answered =
            fix.answers.as_ref().map(|it| diagnostics::current(snapshot, it)).transpose()?;
        Ok(lsp::CodeActionOrCommand::CodeAction(lsp::CodeAction {
            kind: Some(kind(&fix)),
            title: fix.title,
            diagnostics: answered.map(|it| vec![it]),
            edit: Some(lsp::WorkspaceEdit::new(
                [(uri.clone(), text_edits(snapshot, file, fix.edits)?)].into(),
            )),
            ..Default::default()
        }))
    });
    actions.map(Some)
}

pub(in crate::lsp) fn format(
    snapshot: &Snapshot,
    file: SourceFile,
    options: &lsp::FormattingOptions,
) -> Cancellable<Option<Vec<lsp::TextEdit>>> {
    let indent = match options.insert_spaces {
        true => " ".repeat(options.tab_size.min(MAX_INDENT) as usize),
        false => "\t".to_owned(),
    };
    text_edits(snapshot, file, snapshot.analysis.format(file, &indent)?).map(Some)
}

/// Nothing rather than an empty list, which would turn off the editor's own folding.
pub(in crate::lsp) fn folds(
    snapshot: &Snapshot,
    file: SourceFile,
) -> Cancellable<Option<Vec<lsp::FoldingRange>>> {
    let mut folds = each(snapshot.analysis.folds(file)?, |fold| {
        let (Fold::Block(range) | Fold::Comments(range)) = fold;
        let lsp::Range { start, end } = snapshot.range(file, range)?;
        let (kind, end_line) = match fold {
            // The closing brace stays in view.
            Fold::Block(_) => (None, end.line.saturating_sub(1)),
            Fold::Comments(_) => (Some(lsp::FoldingRangeKind::Comment), end.line),
        };
        Ok(lsp::FoldingRange { start_line: start.line, end_line, kind, ..Default::default() })
    })?;
    folds.retain(|fold| fold.start_line < fold.end_line);
    Ok((!folds.is_empty()).then_some(folds))
}

pub(in crate::lsp) fn semantic_tokens(
    snapshot: &Snapshot,
    file: SourceFile,
) -> Cancellable<Option<lsp::SemanticTokensResult>> {
    let mut data = Vec::new();
    let mut previous = lsp::Position::default();
    for word in snapshot.analysis.words(file)? {
        let lsp::Range { start, end } = snapshot.range(file, word.range)?;
        let token_type = TOKEN_TYPES.iter().position(|(role, _)| *role == word.role);
        let Some(token_type) = token_type.filter(|_| start.line == end.line) else { continue };
        data.push(lsp::SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character
                - if start.line == previous.line { previous.character } else { 0 },
            length: end.character - start.character,
            token_type: token_type as u32,
            token_modifiers_bitset: 0,
        });
        previous = start;
    }
    Ok((!data.is_empty()).then(|| lsp::SemanticTokens { result_id: None, data }.into()))
}

pub(in crate::lsp) fn hints(
    snapshot: &Snapshot,
    file: SourceFile,
    range: lsp::Range,
) -> Cancellable<Option<Vec<lsp::InlayHint>>> {
    let Some(report) = snapshot.reports.get(snapshot.analysis.path(file)) else { return Ok(None) };
    let range = text_range(snapshot, file, range)?;
    let mut hints = snapshot.analysis.hints(file, &report.findings)?;
    hints.retain(|(Hint::Inferred(at, _) | Hint::Value(at, _))| range.contains_inclusive(*at));
    let hints = each(hints, |hint| {
        let is_inferred = matches!(hint, Hint::Inferred(..));
        let (Hint::Inferred(at, text) | Hint::Value(at, text)) = hint;
        let position = snapshot.position(file, at)?;
        let insertion = lsp::TextEdit::new(lsp::Range::new(position, position), text.clone());
        Ok(lsp::InlayHint {
            position,
            label: text.into(),
            kind: is_inferred.then_some(lsp::InlayHintKind::TYPE),
            text_edits: is_inferred.then(|| vec![insertion]),
            tooltip: None,
            padding_left: Some(!is_inferred),
            padding_right: None,
            data: None,
        })
    });
    hints.map(Some)
}

fn text_range(snapshot: &Snapshot, file: SourceFile, range: lsp::Range) -> Cancellable<TextRange> {
    let (one, other) = (snapshot.offset(file, range.start)?, snapshot.offset(file, range.end)?);
    Ok(TextRange::new(one.min(other), one.max(other)))
}
