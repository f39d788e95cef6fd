//! Source files as database inputs, and places in them.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rowan::TextRange;

/// A file that the analysis can see: source code, or a manifest or header beside it.
#[salsa::input(debug)]
pub struct SourceFile {
    /// Absolute, with no `.` or `..` in it.
    #[returns(ref)]
    pub path: PathBuf,
    #[returns(ref)]
    pub text: Arc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileRange {
    pub file: SourceFile,
    pub range: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    Haskell,
    LiterateHaskell,
    Mil,
    Warp,
}

impl Language {
    pub fn of_path(path: &Path) -> Option<Language> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "hs" => Some(Language::Haskell),
            "lhs" => Some(Language::LiterateHaskell),
            "mil" => Some(Language::Mil),
            "warp" => Some(Language::Warp),
            _ => None,
        }
    }

    /// Literate or not.
    pub fn is_haskell(self) -> bool {
        matches!(self, Language::Haskell | Language::LiterateHaskell)
    }
}

/// The text as a [`SourceFile`] must have it, where every line ends in `\n`.
pub fn with_line_feeds(text: &str) -> Cow<'_, str> {
    match text.contains('\r') {
        true => text.replace("\r\n", "\n").replace('\r', "\n").into(),
        false => text.into(),
    }
}
