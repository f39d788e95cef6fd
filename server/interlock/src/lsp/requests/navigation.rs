//! Definitions, references, renaming and symbols.

use std::collections::HashMap;

use base::{FileRange, SourceFile};
use ide::{Cancellable, Role, Symbol};
use tower_lsp_server::ls_types as lsp;

use super::{each, text_edits};
use crate::lsp::snapshot::Snapshot;

const MAX_WORKSPACE_SYMBOLS: usize = 512;

pub(in crate::lsp) fn definition(
    snapshot: &Snapshot,
    file: SourceFile,
    position: lsp::Position,
) -> Cancellable<Option<lsp::GotoDefinitionResponse>> {
    let word = snapshot.analysis.name_at(file, snapshot.offset(file, position)?)?;
    let Some(definition) = word.and_then(|word| word.definition) else { return Ok(None) };
    Ok(snapshot.location(definition)?.map(Into::into))
}

pub(in crate::lsp) fn references(
    snapshot: &Snapshot,
    file: SourceFile,
    position: lsp::Position,
    context: lsp::ReferenceContext,
) -> Cancellable<Option<Vec<lsp::Location>>> {
    let found = snapshot.analysis.references(file, snapshot.offset(file, position)?)?;
    let Some((definition, uses)) = found else { return Ok(None) };
    let places = context.include_declaration.then_some(definition).into_iter().chain(uses);
    Ok(Some(each(places, |it| snapshot.location(it))?.into_iter().flatten().collect()))
}

pub(in crate::lsp) fn highlights(
    snapshot: &Snapshot,
    file: SourceFile,
    position: lsp::Position,
) -> Cancellable<Option<Vec<lsp::DocumentHighlight>>> {
    let Some(word) = snapshot.analysis.name_at(file, snapshot.offset(file, position)?)? else {
        return Ok(None);
    };
    let same =
        snapshot.analysis.words(file)?.into_iter().filter(|it| it.definition == word.definition);
    each(same, |it| {
        Ok(lsp::DocumentHighlight { range: snapshot.range(file, it.range)?, kind: None })
    })
    .map(Some)
}

pub(in crate::lsp) fn prepare_rename(
    snapshot: &Snapshot,
    file: SourceFile,
    position: lsp::Position,
) -> Cancellable<Option<Result<lsp::PrepareRenameResponse, ide::RenameError>>> {
    Ok(match snapshot.analysis.prepare_rename(file, snapshot.offset(file, position)?)? {
        Ok(range) => Some(Ok(lsp::PrepareRenameResponse::Range(snapshot.range(file, range)?))),
        Err(ide::RenameError::NothingToRename) => None,
        Err(error) => Some(Err(error)),
    })
}

/// Nothing where there is no name of ours, so that the editor asks its next server.
pub(in crate::lsp) fn rename(
    snapshot: &Snapshot,
    file: SourceFile,
    position: lsp::Position,
    name: &str,
) -> Cancellable<Option<Result<lsp::WorkspaceEdit, ide::RenameError>>> {
    let files = match snapshot.analysis.rename(file, snapshot.offset(file, position)?, name)? {
        Ok(files) => files,
        Err(ide::RenameError::NothingToRename) => return Ok(None),
        Err(error) => return Ok(Some(Err(error))),
    };
    let mut changes = HashMap::new();
    for (file, edits) in files {
        let uri = snapshot.names.uri(snapshot.analysis.path(file));
        changes.extend(uri.zip(Some(text_edits(snapshot, file, edits)?)));
    }
    Ok(Some(Ok(lsp::WorkspaceEdit::new(changes))))
}

pub(in crate::lsp) fn document_symbols(
    snapshot: &Snapshot,
    file: SourceFile,
) -> Cancellable<Option<lsp::DocumentSymbolResponse>> {
    let symbols = each(snapshot.analysis.symbols(file)?, |it| document_symbol(snapshot, file, it))?;
    Ok((!symbols.is_empty()).then(|| symbols.into()))
}

#[expect(deprecated, reason = "the field must be given")]
fn document_symbol(
    snapshot: &Snapshot,
    file: SourceFile,
    symbol: Symbol,
) -> Cancellable<lsp::DocumentSymbol> {
    Ok(lsp::DocumentSymbol {
        name: symbol.name,
        detail: Some(symbol.detail),
        kind: symbol_kind(symbol.role),
        tags: None,
        deprecated: None,
        range: snapshot.range(file, symbol.whole)?,
        selection_range: snapshot.range(file, symbol.focus)?,
        children: Some(each(symbol.children, |it| document_symbol(snapshot, file, it))?),
    })
}

/// Those whose names hold the letters of `query` in order.
pub(in crate::lsp) fn workspace_symbols(
    snapshot: &Snapshot,
    query: &str,
) -> Cancellable<Option<lsp::WorkspaceSymbolResponse>> {
    let matches = |symbol: &Symbol| {
        let mut letters = symbol.name.chars().flat_map(char::to_lowercase);
        query.to_lowercase().chars().all(|wanted| letters.any(|it| it == wanted))
    };
    let mut found = Vec::new();
    for file in snapshot.analysis.files() {
        let room = MAX_WORKSPACE_SYMBOLS - found.len();
        for symbol in snapshot.analysis.symbols(file)?.into_iter().filter(matches).take(room) {
            let location = snapshot.location(FileRange { file, range: symbol.focus })?;
            found.extend(location.map(|location| lsp::WorkspaceSymbol {
                name: symbol.name,
                kind: symbol_kind(symbol.role),
                tags: None,
                container_name: None,
                location: lsp::OneOf::Left(location),
                data: None,
            }));
        }
    }
    Ok(Some(lsp::WorkspaceSymbolResponse::Nested(found)))
}

fn symbol_kind(role: Role) -> lsp::SymbolKind {
    match role {
        Role::Function => lsp::SymbolKind::FUNCTION,
        Role::Type => lsp::SymbolKind::INTERFACE,
        _ => lsp::SymbolKind::VARIABLE,
    }
}
