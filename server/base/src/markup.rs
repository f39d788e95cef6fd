//! Text for hovers. It holds no Markdown, so the server escapes the user's words in one place.

use rowan::TextRange;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    Heading(String),
    /// A paragraph of plain text, with the user's names in backticks.
    Text(String),
    Code {
        language: &'static str,
        text: String,
    },
}
