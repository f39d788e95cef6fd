//! What the editor can do, and what the server offers it.

use serde_json::{Value, json};
use tower_lsp_server::ls_types as lsp;

use super::backend::suggestions;
use super::document::Encoding;
use super::requests::text::TOKEN_TYPES;

pub(super) struct Editor {
    pub(super) encoding: Encoding,
    pub(super) markup: lsp::MarkupKind,
    pub(super) watches_files: bool,
    pub(super) registers_formatters: bool,
    pub(super) shows_progress: bool,
    pub(super) shows_verdicts: bool,
    pub(super) pulls_diagnostics: bool,
    pub(super) refreshes_diagnostics: bool,
    pub(super) refreshes_lenses: bool,
    pub(super) refreshes_hints: bool,
}

impl Editor {
    pub(super) fn new(parameters: &lsp::InitializeParams) -> Editor {
        let capabilities = json!(parameters.capabilities);
        let options = json!(parameters.initialization_options);
        let has = |path| capabilities.pointer(path).is_some_and(|it| *it != Value::Bool(false));
        let lists = |path, item: &str| {
            let list = capabilities.pointer(path).and_then(Value::as_array);
            list.is_some_and(|list| list.iter().any(|it| it == item))
        };
        Editor {
            encoding: match lists("/general/positionEncodings", "utf-8") {
                true => Encoding::Utf8,
                false => Encoding::Utf16,
            },
            markup: match lists("/textDocument/hover/contentFormat", "markdown") {
                true => lsp::MarkupKind::Markdown,
                false => lsp::MarkupKind::PlainText,
            },
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            registers_formatters: has("/textDocument/formatting/dynamicRegistration"),
            shows_progress: has("/window/workDoneProgress"),
            shows_verdicts: options["verdicts"] == true,
            pulls_diagnostics: has("/textDocument/diagnostic") && options["diagnostics"] != "push",
            refreshes_diagnostics: has("/workspace/diagnostics/refreshSupport")
                || has("/workspace/diagnostic/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
        }
    }
}

pub(super) fn offered(editor: &Editor) -> lsp::ServerCapabilities {
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::INCREMENTAL),
        save: Some(lsp::TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let workspace_folders = Some(lsp::WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(lsp::OneOf::Left(true)),
    });
    let pulled = lsp::DiagnosticServerCapabilities::Options(lsp::DiagnosticOptions {
        identifier: Some("interlock".to_owned()),
        inter_file_dependencies: true,
        workspace_diagnostics: true,
        ..Default::default()
    });
    let tokens = lsp::SemanticTokensOptions {
        legend: lsp::SemanticTokensLegend {
            token_types: TOKEN_TYPES.map(|(_, name)| name).into(),
            token_modifiers: Vec::new(),
        },
        full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    lsp::ServerCapabilities {
        position_encoding: Some(match editor.encoding {
            Encoding::Utf8 => lsp::PositionEncodingKind::UTF8,
            Encoding::Utf16 => lsp::PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(sync.into()),
        workspace: Some(lsp::WorkspaceServerCapabilities {
            workspace_folders,
            ..Default::default()
        }),
        diagnostic_provider: editor.pulls_diagnostics.then_some(pulled),
        hover_provider: Some(true.into()),
        definition_provider: Some(lsp::OneOf::Left(true)),
        references_provider: Some(lsp::OneOf::Left(true)),
        document_highlight_provider: Some(lsp::OneOf::Left(true)),
        rename_provider: Some(lsp::OneOf::Right(lsp::RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        document_symbol_provider: Some(lsp::OneOf::Left(true)),
        workspace_symbol_provider: Some(lsp::OneOf::Left(true)),
        completion_provider: Some(Default::default()),
        code_action_provider: Some(true.into()),
        document_formatting_provider: (!editor.registers_formatters)
            .then_some(lsp::OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(lsp::OneOf::Left(true)),
        execute_command_provider: Some(lsp::ExecuteCommandOptions {
            commands: vec![suggestions::COMMAND.to_owned()],
            ..Default::default()
        }),
        code_lens_provider: Some(lsp::CodeLensOptions { resolve_provider: Some(false) }),
        ..Default::default()
    }
}

pub(super) fn registrations(editor: &Editor) -> Vec<lsp::Registration> {
    let watchers = json!([
        {"globPattern": "**/*.{hs,lhs,mil,warp,cabal,h}"},
        {"globPattern": "**/{package.yaml,stack.yaml,cabal.project,interlock.toml,.gitignore}"},
        // A folder that is moved or deleted is reported by its own name alone.
        {"globPattern": "**/*", "kind": lsp::WatchKind::Create | lsp::WatchKind::Delete},
    ]);
    // For MIL alone, or the editor would ask which of two formatters is Haskell's.
    let formatted = json!({"documentSelector": [{"language": "mil"}]});
    let wanted = [
        (editor.watches_files, "workspace/didChangeWatchedFiles", json!({"watchers": watchers})),
        (editor.registers_formatters, "textDocument/formatting", formatted),
    ];
    let registration = |(_, method, options): (bool, &str, Value)| lsp::Registration {
        id: method.to_owned(),
        method: method.to_owned(),
        register_options: Some(options),
    };
    wanted.into_iter().filter(|(is_supported, ..)| *is_supported).map(registration).collect()
}
