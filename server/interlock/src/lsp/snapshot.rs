//! One revision as a reader sees it, with the editor's names for its files and places.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base::{FileRange, SourceFile, TextRange, TextSize};
use ide::line_index::WideEncoding;
use ide::{Analysis, Cancellable};
use tower_lsp_server::ls_types::{self as lsp, Uri};

use super::capabilities::Editor;
use super::checks::Report;
use super::document::Encoding;
use crate::load::configuration::Configurations;

/// The analysis knows a file by its path with links resolved; the editor may not.
#[derive(Clone, Default)]
pub(super) struct Names {
    pub(super) buffers: BTreeMap<PathBuf, Buffer>,
    /// Each root, resolved, with the path that the editor gave for it.
    pub(super) roots: BTreeMap<PathBuf, PathBuf>,
}

#[derive(Clone)]
pub(super) struct Buffer {
    pub(super) uri: Uri,
    pub(super) version: i32,
    pub(super) line_ending: &'static str,
}

impl Names {
    pub(super) fn path(&self, uri: &Uri) -> Option<PathBuf> {
        self.open_path(uri).or_else(|| path_on_disk(uri))
    }

    pub(super) fn open_path(&self, uri: &Uri) -> Option<PathBuf> {
        self.buffers.iter().find(|(_, buffer)| buffer.uri == *uri).map(|(path, _)| path.clone())
    }

    pub(super) fn uri(&self, path: &Path) -> Option<Uri> {
        if let Some(buffer) = self.buffers.get(path) {
            return Some(buffer.uri.clone());
        }
        let mut roots = self.roots.iter();
        let given = roots.find_map(|(root, given)| Some(given.join(path.strip_prefix(root).ok()?)));
        Uri::from_file_path(given.as_deref().unwrap_or(path))
    }
}

/// The file need not exist. Its own name is kept, since that gives its language.
pub(super) fn path_on_disk(uri: &Uri) -> Option<PathBuf> {
    let path =
        uri.to_file_path().filter(|it| uri.scheme().as_str() == "file" && it.is_absolute())?;
    path.ancestors()
        .skip(1)
        .find_map(|folder| Some(folder.canonicalize().ok()?.join(path.strip_prefix(folder).ok()?)))
}

#[derive(Clone)]
pub(super) struct Snapshot {
    pub(super) analysis: Analysis,
    pub(super) names: Arc<Names>,
    pub(super) editor: Arc<Editor>,
    pub(super) configurations: Arc<Configurations>,
    /// What is known so far of the open files, in this revision.
    pub(super) reports: BTreeMap<PathBuf, Arc<Report>>,
}

impl Snapshot {
    pub(super) fn file(&self, uri: &Uri) -> Option<SourceFile> {
        self.analysis.file(&self.names.path(uri)?)
    }

    /// `None` if the file is not open.
    pub(super) fn version(&self, file: SourceFile) -> Option<i32> {
        self.names.buffers.get(self.analysis.path(file)).map(|it| it.version)
    }

    pub(super) fn offset(
        &self,
        file: SourceFile,
        position: lsp::Position,
    ) -> Cancellable<TextSize> {
        let text = self.analysis.text(file);
        let Some(line) = self.analysis.line_index(file)?.line(position.line) else {
            return Ok(TextSize::of(&**text));
        };
        let within = self.editor.encoding.offset_in(&text[line], position.character);
        Ok(line.start() + TextSize::new(within as u32))
    }

    pub(super) fn position(
        &self,
        file: SourceFile,
        offset: TextSize,
    ) -> Cancellable<lsp::Position> {
        let index = self.analysis.line_index(file)?;
        let offset = self.analysis.text(file).floor_char_boundary(offset.into());
        let bytes = index.line_col(TextSize::new(offset as u32));
        let wide = match self.editor.encoding {
            Encoding::Utf8 => None,
            Encoding::Utf16 => index.to_wide(WideEncoding::Utf16, bytes),
        };
        Ok(lsp::Position::new(bytes.line, wide.map_or(bytes.col, |wide| wide.col)))
    }

    pub(super) fn range(&self, file: SourceFile, range: TextRange) -> Cancellable<lsp::Range> {
        Ok(lsp::Range::new(self.position(file, range.start())?, self.position(file, range.end())?))
    }

    /// `None` in a library model, which is no file that an editor could open.
    pub(super) fn location(&self, at: FileRange) -> Cancellable<Option<lsp::Location>> {
        let path = self.analysis.path(at.file);
        let Some(uri) = self.analysis.file(path).and_then(|_| self.names.uri(path)) else {
            return Ok(None);
        };
        Ok(Some(lsp::Location::new(uri, self.range(at.file, at.range)?)))
    }
}
