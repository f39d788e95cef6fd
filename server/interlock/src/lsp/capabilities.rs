//! What the editor can do, and what the server offers it.

use serde_json::{Value, json};
use tower_lsp_server::ls_types as lsp;

use super::document::Encoding;

pub(super) struct Editor {
    pub(super) encoding: Encoding,
    pub(super) markup: lsp::MarkupKind,
    pub(super) watches_files: bool,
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
        ..Default::default()
    });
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
        code_lens_provider: Some(lsp::CodeLensOptions { resolve_provider: Some(false) }),
        ..Default::default()
    }
}

pub(super) fn watchers() -> lsp::RegistrationParams {
    let watchers = json!([
        {"globPattern": "**/*.{hs,lhs,mil,warp,cabal,h}"},
        {"globPattern": "**/{package.yaml,stack.yaml,cabal.project,interlock.toml,.gitignore}"},
        // A folder that is deleted or renamed is reported by its own name alone.
        {"globPattern": "**/*", "kind": lsp::WatchKind::Delete},
    ]);
    let registration = lsp::Registration {
        id: "interlock/files".to_owned(),
        method: "workspace/didChangeWatchedFiles".to_owned(),
        register_options: Some(json!({"watchers": watchers})),
    };
    lsp::RegistrationParams { registrations: vec![registration] }
}
