//! Lines and columns, as reports print them.

use base::{SourceFile, TextSize};
use line_index::{LineIndex, WideEncoding};
use salsa::Database;

/// Both count from 1, the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub(crate) fn of(db: &dyn Database, file: SourceFile, offset: TextSize) -> Position {
        let index = lines(db, file);
        let offset = file.text(db).floor_char_boundary(offset.into());
        let bytes = index.line_col(TextSize::new(offset as u32));
        let column = index.to_wide(WideEncoding::Utf32, bytes).map_or(bytes.col, |wide| wide.col);
        Position { line: bytes.line + 1, column: column + 1 }
    }
}

#[salsa::tracked]
pub(crate) fn lines(db: &dyn Database, file: SourceFile) -> LineIndex {
    LineIndex::new(file.text(db))
}
