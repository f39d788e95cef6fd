//! Hovers as Markdown or plain text. The user's words never become markup.

use base::Block;
use tower_lsp_server::ls_types::{MarkupContent, MarkupKind};

pub(super) fn render(blocks: &[Block], kind: MarkupKind) -> MarkupContent {
    let each = if kind == MarkupKind::Markdown { markdown } else { plain };
    MarkupContent { kind, value: blocks.iter().map(each).collect::<Vec<_>>().join("\n\n") }
}

fn plain(block: &Block) -> String {
    let (Block::Heading(text) | Block::Text(text) | Block::Code { text, .. }) = block;
    text.clone()
}

fn markdown(block: &Block) -> String {
    match block {
        Block::Heading(text) => format!("**{}**", paragraph(text)),
        Block::Text(text) => paragraph(text),
        Block::Code { language, text } => {
            let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(longest.max(2) + 1);
            format!("{fence}{language}\n{text}\n{fence}")
        }
    }
}

/// What stands between backticks stays code, and all else is escaped.
fn paragraph(text: &str) -> String {
    let line = text.trim().replace(['\n', '\r'], " ");
    let pieces: Vec<_> = line.split('`').collect();
    let mut rendered = String::new();
    for (index, piece) in pieces.iter().enumerate() {
        match index % 2 {
            0 => rendered += &escaped(piece),
            _ if index + 1 == pieces.len() => rendered += &escaped(&format!("`{piece}")),
            _ if piece.is_empty() => {}
            _ => rendered += &format!("`{piece}`"),
        }
    }
    rendered
}

/// Neovim shows the backslashes, so punctuation that is harmless where it stands gets none.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (at, character) in text.char_indices() {
        let starts_block = at == 0 && matches!(character, '#' | '-' | '+');
        let starts_link = text[at..].starts_with("://");
        if starts_block || starts_link || "\\`*_[]<>&~|$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let text = Block::Text("# [a](b) `x_*` <i>\n\n`c".to_owned());
        assert_eq!(markdown(&text), r"\# \[a\](b) `x_*` \<i\>  \`c");
    }

    #[test]
    fn code_cannot_close_its_fence() {
        let code = Block::Code { language: "mil", text: "```\n![a](b)".to_owned() };
        assert_eq!(markdown(&code), "````mil\n```\n![a](b)\n````");
    }
}
