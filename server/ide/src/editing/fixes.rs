//! Changes to offer at a place in a file.

use base::{Code, Diagnostic, Findings, SourceFile, TextRange, TextSize};

use super::TextEdit;
use crate::{Analysis, Cancellable, haskell_editing, ignore_comments, mil_editing};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// The finding that it answers, if it is not a mere rewriting.
    pub answers: Option<Diagnostic>,
    pub edits: Vec<TextEdit>,
}

impl Analysis {
    /// The fixes for the lines that `range` touches, best first. `findings` are those of this
    /// file in this snapshot.
    pub fn fixes(
        &self,
        file: SourceFile,
        range: TextRange,
        findings: &Findings,
    ) -> Cancellable<Vec<Fix>> {
        let lines = whole_lines(self.text(file), range);
        let here = || {
            findings.diagnostics.iter().filter(|it| it.location.range.intersect(lines).is_some())
        };
        let mut fixes = self.by_language(
            file,
            |db, file| Vec::from_iter(mil_editing::write_order(db, file)),
            |_, _| Vec::new(),
            |program, _| {
                here().filter_map(|it| haskell_editing::join(program, it, findings)).collect()
            },
        )?;
        fixes.extend(here().filter_map(|finding| self.ignore(finding)));
        fixes.dedup_by(|one, other| one.edits == other.edits);
        Ok(fixes)
    }

    fn ignore(&self, finding: &Diagnostic) -> Option<Fix> {
        // Silence about text that was not read would hide that nothing in it is checked.
        if matches!(finding.code, Code::Syntax | Code::TooLarge) {
            return None;
        }
        let (file, code) = (finding.location.file, finding.code);
        let line = whole_lines(self.text(file), finding.location.range).start();
        let comment =
            ignore_comments::line_before(self.text(file), self.language(file)?, line.into(), code)?;
        Some(Fix {
            title: format!("Ignore `{}` on this line", code.name()),
            answers: Some(finding.clone()),
            edits: vec![TextEdit::insert(line, comment)],
        })
    }
}

fn whole_lines(text: &str, range: TextRange) -> TextRange {
    let [start, end] = [range.start(), range.end()].map(|it| text.floor_char_boundary(it.into()));
    let start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let end = text[end..].find('\n').map_or(text.len(), |at| end + at);
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}
