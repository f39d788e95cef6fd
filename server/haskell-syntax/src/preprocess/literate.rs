//! Literate Haskell, in both styles.

use rowan::TextRange;

use super::{directives, lines};
use crate::SyntaxKind::{self, PROSE};
use crate::lexer::text_range;

/// All that is not code: prose, Bird tracks, and the lines that open and close a `code` environment.
pub(super) fn prose(text: &str, start: usize) -> Vec<(TextRange, SyntaxKind)> {
    let mut regions = Vec::new();
    let mut in_environment = false;
    let mut continues_directive = false;
    for range in lines(text, start) {
        let line = &text[range.clone()];
        let length = if in_environment {
            in_environment = !line.trim_start().starts_with("\\end{code}");
            if in_environment { 0 } else { line.len() }
        } else if continues_directive
            || (directives::split(line).is_some() && !line.starts_with("# "))
        {
            continues_directive = line.ends_with('\\');
            0
        } else if line.starts_with('>') {
            1
        } else {
            in_environment = line.trim_start().starts_with("\\begin{code}");
            line.len()
        };
        if length > 0 {
            regions.push((text_range(range.start..range.start + length), PROSE));
        }
    }
    regions
}
