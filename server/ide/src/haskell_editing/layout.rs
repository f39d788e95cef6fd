//! Moves statements to another column without changing how they parse.

use base::TextRange;
use haskell_syntax::SyntaxKind::*;
use haskell_syntax::{SyntaxNode, SyntaxToken};

use super::tokens;

pub(super) const INDENT: usize = 2;

/// A statement to write: `prefix`, then the text at `range`.
pub(super) struct Line {
    pub(super) prefix: String,
    pub(super) range: TextRange,
}

/// A `do` block, and the text of its file.
pub(super) struct Layout<'text> {
    pub(super) text: &'text str,
    pub(super) block: SyntaxNode,
}

impl Layout<'_> {
    /// The text of each line at `column`, with the comments of `replaced` that stood between them.
    pub(super) fn lines(
        &self,
        lines: &[Line],
        replaced: TextRange,
        column: usize,
    ) -> Option<Vec<String>> {
        let mut placed = Vec::new();
        let mut asides = Vec::new();
        for token in tokens(&self.block).filter(|it| replaced.contains_range(it.text_range())) {
            let range = token.text_range();
            match token.kind() {
                DIRECTIVE | INACTIVE | PROSE => return None,
                COMMENT | PRAGMA if !lines.iter().any(|it| it.range.contains_range(range)) => {
                    asides.push(range)
                }
                _ => {}
            }
        }
        for line in lines {
            placed.push((line.range, self.moved(line, column)?));
        }
        for aside in asides {
            let before = placed.partition_point(|(range, _)| range.start() < aside.start());
            let ends_line = |range: TextRange| {
                !self.text[TextRange::new(range.end(), aside.start())].contains('\n')
            };
            match before.checked_sub(1).filter(|&it| ends_line(placed[it].0)) {
                Some(previous) => placed[previous].1 += &format!(" {}", &self.text[aside]),
                None => placed.insert(before, (aside, self.text[aside].to_owned())),
            }
        }
        Some(placed.into_iter().map(|(_, text)| text).collect())
    }

    /// Later lines move as far as the first does, so that every alignment holds. Lines that hang
    /// to the left of the first are aligned with nothing in it, and are indented afresh.
    fn moved(&self, line: &Line, column: usize) -> Option<String> {
        let mut rows = self.text[line.range].split('\n');
        let first = rows.next()?;
        let indent = |row: &str| row.len() - row.trim_start_matches(' ').len();
        let least = rows.clone().filter(|it| !it.trim().is_empty()).map(indent).min();
        let (mut from, mut to) = (self.column(line.range), column + line.prefix.chars().count());
        if let Some(least) = least.filter(|&least| least <= from) {
            let first_row = TextRange::at(line.range.start(), base::TextSize::of(first));
            let mut words = tokens(&self.block)
                .filter(|it| !it.kind().is_trivia() && first_row.contains_range(it.text_range()));
            if words.any(|it| opens_layout(&it)) && words.next().is_some() {
                return None;
            }
            (from, to) = (least, column + INDENT);
        }
        let moved = rows.map(|row| match row.trim().is_empty() {
            true => "\n".to_owned(),
            false => format!("\n{:to$}{}", "", &row[from..]),
        });
        Some(format!("{}{first}{}", line.prefix, moved.collect::<String>()))
    }

    pub(super) fn line_start(&self, range: TextRange) -> usize {
        self.text[..range.start().into()].rfind('\n').map_or(0, |at| at + 1)
    }

    pub(super) fn column(&self, range: TextRange) -> usize {
        self.text[self.line_start(range)..range.start().into()].chars().count()
    }
}

fn opens_layout(token: &SyntaxToken) -> bool {
    let parent = token.parent().map(|it| it.kind());
    match token.kind() {
        CASE_KW | CASES_KW => parent == Some(LAMBDA_CASE_EXPR),
        IF_KW => parent == Some(MULTI_WAY_IF_EXPR),
        kind => matches!(kind, DO_KW | MDO_KW | QUALIFIED_DO | OF_KW | LET_KW),
    }
}
