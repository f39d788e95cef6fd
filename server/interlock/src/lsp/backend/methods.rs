//! Which event or answer each method of the protocol has.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use base::Language;
use ide::Stage;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::{LanguageServer, ls_types as lsp};

use super::{Backend, internal, suggestions};
use crate::commands::transform;
use crate::lsp::capabilities::{self, Editor};
use crate::lsp::outbox::Outbox;
use crate::lsp::reports::pulled::{self, WorkspacePull};
use crate::lsp::requests::{self, navigation, text};
use crate::lsp::snapshot::Snapshot;
use crate::lsp::state::{Event, State};
use crate::lsp::{diagnostics, transport};

#[expect(deprecated, reason = "older editors send only `rootUri`")]
fn roots(parameters: lsp::InitializeParams) -> Vec<lsp::WorkspaceFolder> {
    let only = parameters.root_uri.map(|uri| lsp::WorkspaceFolder { uri, name: String::new() });
    parameters.workspace_folders.filter(|it| !it.is_empty()).unwrap_or(Vec::from_iter(only))
}

fn refusal(error: ide::RenameError) -> Error {
    Error::invalid_params(error.to_string())
}

impl LanguageServer for Backend {
    async fn initialize(&self, parameters: lsp::InitializeParams) -> Result<lsp::InitializeResult> {
        let editor = Arc::new(Editor::new(&parameters));
        let outbox = Outbox::start(self.client.clone());
        if editor.shows_progress {
            outbox.enable_progress();
        }
        let events = State::start(editor.clone(), outbox).map_err(|it| internal(it.to_string()))?;
        self.session.set((editor.clone(), events)).map_err(|_| Error::invalid_request())?;
        parameters.process_id.into_iter().for_each(transport::leave_with);
        let added = roots(parameters);
        self.post(Event::Roots(lsp::WorkspaceFoldersChangeEvent { added, removed: Vec::new() }));
        Ok(lsp::InitializeResult {
            capabilities: capabilities::offered(&editor),
            server_info: Some(lsp::ServerInfo {
                name: "interlock".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
            ..Default::default()
        })
    }

    async fn initialized(&self, _: lsp::InitializedParams) {
        self.post(Event::Initialized);
    }

    async fn shutdown(&self) -> Result<()> {
        self.shut_down.store(true, Ordering::Relaxed);
        Ok(())
    }

    async fn did_open(&self, parameters: lsp::DidOpenTextDocumentParams) {
        self.post(Event::Open(parameters.text_document));
    }

    async fn did_change(&self, parameters: lsp::DidChangeTextDocumentParams) {
        self.post(Event::Change(parameters));
    }

    async fn did_save(&self, _: lsp::DidSaveTextDocumentParams) {
        self.post(Event::Save);
    }

    async fn did_close(&self, parameters: lsp::DidCloseTextDocumentParams) {
        self.post(Event::Close(parameters.text_document.uri));
    }

    async fn did_change_watched_files(&self, parameters: lsp::DidChangeWatchedFilesParams) {
        self.post(Event::Watched(parameters.changes));
    }

    async fn did_change_workspace_folders(&self, parameters: lsp::DidChangeWorkspaceFoldersParams) {
        self.post(Event::Roots(parameters.event));
    }

    async fn hover(&self, parameters: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
        self.read_at(parameters.text_document_position_params, requests::hover).await
    }

    async fn diagnostic(
        &self,
        parameters: lsp::DocumentDiagnosticParams,
    ) -> Result<lsp::DocumentDiagnosticReportResult> {
        let uri = parameters.text_document.uri;
        if self.editor_can(|it| it.pulls_diagnostics) {
            self.post(Event::Pull(uri.clone()));
        }
        let found = self.read_report(uri, Stage::Full, |report| report.diagnostics.clone()).await;
        Ok(pulled::document_report(&found, parameters.previous_result_id.as_deref()).into())
    }

    async fn workspace_diagnostic(
        &self,
        parameters: lsp::WorkspaceDiagnosticParams,
    ) -> Result<lsp::WorkspaceDiagnosticReportResult> {
        let (reply, replied) = oneshot::channel();
        let previous = parameters.previous_result_ids;
        self.post(Event::PullWorkspace(WorkspacePull { previous, reply }));
        let items = replied.await.map_err(|_| Error::internal_error())?;
        Ok(lsp::WorkspaceDiagnosticReport { items }.into())
    }

    async fn code_lens(
        &self,
        parameters: lsp::CodeLensParams,
    ) -> Result<Option<Vec<lsp::CodeLens>>> {
        let uri = parameters.text_document.uri.clone();
        let stage = self.stage_to_show(|it| it.refreshes_lenses);
        let command =
            if self.editor_can(|it| it.shows_verdicts) { "interlock.showVerdict" } else { "" };
        let lenses =
            self.read_report(uri.clone(), stage, move |it| requests::lenses(it, &uri, command));
        let mut lenses = lenses.await;
        // The edit that cancels this makes the editor ask again.
        let offers = self.read_file(parameters.text_document, suggestions::lenses).await;
        lenses.extend(offers.unwrap_or_default());
        Ok(Some(lenses))
    }

    async fn execute_command(
        &self,
        parameters: lsp::ExecuteCommandParams,
    ) -> Result<Option<Value>> {
        match parameters.command.as_str() {
            suggestions::COMMAND => self.suggest(parameters.arguments).await.map(|()| None),
            other => Err(Error::invalid_params(format!("there is no command `{other}`"))),
        }
    }

    async fn inlay_hint(
        &self,
        parameters: lsp::InlayHintParams,
    ) -> Result<Option<Vec<lsp::InlayHint>>> {
        let lsp::InlayHintParams { text_document, range, .. } = parameters;
        let stage = self.stage_to_show(|it| it.refreshes_hints);
        self.read_checked(text_document, stage, move |it, file| text::hints(it, file, range)).await
    }

    async fn code_action(
        &self,
        parameters: lsp::CodeActionParams,
    ) -> Result<Option<lsp::CodeActionResponse>> {
        let lsp::CodeActionParams { text_document, range, context, .. } = parameters;
        // The editor waits for every server, so a proof must not delay the fixes of another.
        let is_ours =
            context.diagnostics.iter().any(|it| it.source.as_deref() == Some(diagnostics::SOURCE));
        let stage =
            if is_ours || context.trigger_kind.is_none() { Stage::Full } else { Stage::Quick };
        let actions = move |it: &Snapshot, file| {
            let only = context.only.as_deref();
            let mut actions = text::actions(it, file, range, only)?;
            if let Some(action) = suggestions::action(it, file, range.start, only)? {
                actions.get_or_insert_default().push(action);
            }
            Ok(actions)
        };
        self.read_checked(text_document, stage, actions).await
    }

    async fn goto_definition(
        &self,
        parameters: lsp::GotoDefinitionParams,
    ) -> Result<Option<lsp::GotoDefinitionResponse>> {
        self.read_at(parameters.text_document_position_params, navigation::definition).await
    }

    async fn references(
        &self,
        parameters: lsp::ReferenceParams,
    ) -> Result<Option<Vec<lsp::Location>>> {
        let lsp::ReferenceParams { text_document_position: at, context, .. } = parameters;
        self.read_at(at, move |it, file, at| navigation::references(it, file, at, context)).await
    }

    async fn document_highlight(
        &self,
        parameters: lsp::DocumentHighlightParams,
    ) -> Result<Option<Vec<lsp::DocumentHighlight>>> {
        self.read_at(parameters.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_rename(
        &self,
        at: lsp::TextDocumentPositionParams,
    ) -> Result<Option<lsp::PrepareRenameResponse>> {
        self.read_at(at, navigation::prepare_rename).await?.transpose().map_err(refusal)
    }

    async fn rename(&self, parameters: lsp::RenameParams) -> Result<Option<lsp::WorkspaceEdit>> {
        let lsp::RenameParams { text_document_position: at, new_name, .. } = parameters;
        let renamed =
            self.read_at(at, move |it, file, at| navigation::rename(it, file, at, &new_name));
        renamed.await?.transpose().map_err(refusal)
    }

    async fn document_symbol(
        &self,
        parameters: lsp::DocumentSymbolParams,
    ) -> Result<Option<lsp::DocumentSymbolResponse>> {
        self.read_file(parameters.text_document, navigation::document_symbols).await
    }

    async fn symbol(
        &self,
        parameters: lsp::WorkspaceSymbolParams,
    ) -> Result<Option<lsp::WorkspaceSymbolResponse>> {
        self.read(move |it| navigation::workspace_symbols(it, &parameters.query)).await
    }

    async fn completion(
        &self,
        parameters: lsp::CompletionParams,
    ) -> Result<Option<lsp::CompletionResponse>> {
        self.read_at(parameters.text_document_position, text::completions).await
    }

    async fn formatting(
        &self,
        parameters: lsp::DocumentFormattingParams,
    ) -> Result<Option<Vec<lsp::TextEdit>>> {
        let lsp::DocumentFormattingParams { text_document, options, .. } = parameters;
        self.read_file(text_document, move |it, file| text::format(it, file, &options)).await
    }

    async fn folding_range(
        &self,
        parameters: lsp::FoldingRangeParams,
    ) -> Result<Option<Vec<lsp::FoldingRange>>> {
        self.read_file(parameters.text_document, text::folds).await
    }

    async fn semantic_tokens_full(
        &self,
        parameters: lsp::SemanticTokensParams,
    ) -> Result<Option<lsp::SemanticTokensResult>> {
        self.read_file(parameters.text_document, text::semantic_tokens).await
    }
}

/// The methods that are Interlock's own.
impl Backend {
    pub(super) async fn transform(&self, document: lsp::TextDocumentIdentifier) -> Result<String> {
        self.read_file(document, |Snapshot { analysis, .. }, file| {
            match analysis.language(file).is_some_and(Language::is_haskell) {
                true => transform::text(analysis, file),
                false => Ok(String::new()),
            }
        })
        .await
    }

    pub(super) async fn lock_order(&self, document: lsp::TextDocumentIdentifier) -> Result<Value> {
        self.read_file(document, requests::lock_order).await
    }
}
