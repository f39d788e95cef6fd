//! Comments of the form `interlock: ignore CODE[, CODE] reason`.

use std::collections::BTreeSet;

use base::{Code, Language, SourceFile};
use salsa::Database;

use crate::haskell_editing::ANNOTATION_KEYWORDS;

const MARKER: &str = "interlock:";

/// Each line, counted from 1, with a code that is silenced on it.
#[salsa::tracked]
pub(crate) fn ignored_codes(db: &dyn Database, file: SourceFile) -> BTreeSet<(u32, Code)> {
    let text = file.text(db);
    match Language::of_path(file.path(db)) {
        Some(language) if text.contains(MARKER) => scan(text, language),
        _ => BTreeSet::new(),
    }
}

/// A line to insert at `start`, where a line begins, that silences `code` on that line. There is
/// none where a comment would not be read, as within another.
pub(crate) fn line_before(
    text: &str,
    language: Language,
    start: usize,
    code: Code,
) -> Option<String> {
    let (before, after) = text.split_at(start);
    let is_bird_track = language == Language::LiterateHaskell && after.starts_with('>');
    let unindented = after[usize::from(is_bird_track)..].trim_start_matches([' ', '\t']);
    let indent = &after[..after.len() - unindented.len()];
    let line =
        format!("{indent}{} {MARKER} ignore {}\n", CommentSyntax::of(language).line, code.name());
    let silenced = (before.matches('\n').count() as u32 + 2, code);
    scan(&[before, &line, after].concat(), language).contains(&silenced).then_some(line)
}

fn scan(text: &str, language: Language) -> BTreeSet<(u32, Code)> {
    let mut ignored = BTreeSet::new();
    let mut waiting = Vec::new();
    let mut scanner = Scanner { syntax: CommentSyntax::of(language), depth: 0 };
    for (number, line) in (1..).zip(program_lines(text, language)) {
        let Line { has_code, comments } = scanner.line(line);
        waiting.extend(comments.into_iter().flat_map(codes));
        if has_code {
            ignored.extend(waiting.drain(..).map(|code| (number, code)));
        }
    }
    ignored
}

/// The lines of the text, with the prose of a literate file blanked.
fn program_lines(text: &str, language: Language) -> impl Iterator<Item = &str> {
    let mut in_environment = false;
    text.lines().map(move |line| {
        if language != Language::LiterateHaskell {
            line
        } else if line.starts_with("\\begin{code}") || line.starts_with("\\end{code}") {
            in_environment = line.starts_with("\\begin");
            ""
        } else if in_environment {
            line
        } else {
            line.strip_prefix('>').unwrap_or("")
        }
    })
}

fn codes(comment: &str) -> Vec<Code> {
    let list = comment.trim_start().strip_prefix(MARKER);
    let Some(list) = list.and_then(|rest| rest.trim_start().strip_prefix("ignore ")) else {
        return Vec::new();
    };
    let mut codes = Vec::new();
    for item in list.split(',').map(str::trim) {
        let end = item.find(|it: char| !it.is_alphanumeric() && it != '-').unwrap_or(item.len());
        codes.extend(Code::from_name(item[..end].trim_end_matches('-')));
        if end < item.len() {
            break; // The reason has begun.
        }
    }
    codes
}

struct CommentSyntax {
    line: &'static str,
    block: Option<(&'static str, &'static str)>,
    /// How many block comments can be open at once.
    deepest: usize,
}

impl CommentSyntax {
    fn of(language: Language) -> CommentSyntax {
        match language {
            Language::Haskell | Language::LiterateHaskell => {
                CommentSyntax { line: "--", block: Some(("{-", "-}")), deepest: usize::MAX }
            }
            Language::Mil => CommentSyntax { line: "--", block: None, deepest: 0 },
            Language::Warp => CommentSyntax { line: "//", block: Some(("/*", "*/")), deepest: 1 },
        }
    }
}

struct Scanner {
    syntax: CommentSyntax,
    /// How many block comments are open.
    depth: usize,
}

#[derive(Default)]
struct Line<'text> {
    has_code: bool,
    /// The rest of the line after each opening of a comment.
    comments: Vec<&'text str>,
}

impl Scanner {
    fn line<'text>(&mut self, mut rest: &'text str) -> Line<'text> {
        let mut line = Line::default();
        while let Some(first) = rest.chars().next() {
            let (open, close) = self.syntax.block.unzip();
            let open = open.filter(|_| self.depth < self.syntax.deepest);
            if let Some(inside) = open.and_then(|open| rest.strip_prefix(open)) {
                line.has_code |= self.depth == 0 && is_annotation(inside);
                self.depth += 1;
                line.comments.push(inside.trim_start_matches('*'));
                rest = inside;
            } else if self.depth > 0 {
                let after = close.and_then(|close| rest.strip_prefix(close));
                self.depth -= usize::from(after.is_some());
                rest = after.unwrap_or(&rest[first.len_utf8()..]);
            } else if let Some(comment) = rest.strip_prefix(self.syntax.line) {
                // It may follow another comment, or an operator such as `-->`.
                line.comments.extend(
                    comment.split(self.syntax.line).map(|it| it.trim_start_matches(['-', '/'])),
                );
                break;
            } else {
                line.has_code |= !first.is_whitespace();
                rest = after_token(rest, first);
            }
        }
        line
    }
}

/// Findings stand on annotations too.
fn is_annotation(comment: &str) -> bool {
    let words = comment.trim_start_matches(['#', ' ', '\t']);
    ANNOTATION_KEYWORDS.iter().any(|keyword| words.starts_with(keyword))
}

/// Steps over one character, or a whole string, which may hold what looks like a comment.
fn after_token(text: &str, first: char) -> &str {
    if let Some(rest) = text.strip_prefix("'\"'").or_else(|| text.strip_prefix("'\\\"'")) {
        return rest;
    }
    let mut characters = text[first.len_utf8()..].chars();
    if first == '"' {
        while let Some(character) = characters.next().filter(|&it| it != '"') {
            if character == '\\' {
                characters.next();
            }
        }
    }
    characters.as_str()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(language: Language, text: &str, expected: &[(u32, Code)]) {
        assert_eq!(Vec::from_iter(scan(text, language)), expected);
    }

    #[test]
    fn a_comment_after_code_covers_its_own_line() {
        let text = "a\nb -- interlock: ignore data-race, lock-leak on purpose, crash\nc";
        check(Language::Mil, text, &[(2, Code::DataRace), (2, Code::LockLeak)]);
        check(Language::Warp, "a // interlock: ignore syntax: why", &[(1, Code::Syntax)]);
        check(Language::Warp, "a -- interlock: ignore syntax", &[]);
    }

    #[test]
    fn a_comment_alone_covers_the_next_line_of_code() {
        let text = "{- interlock: ignore crash -}\n\n-- why\n{- a\n b -}\nf = 1\ng = 2";
        check(Language::Haskell, text, &[(6, Code::Crash)]);
        let text = "> -- interlock: ignore crash\n\nProse.\n\n> f = 1";
        check(Language::LiterateHaskell, text, &[(5, Code::Crash)]);
    }

    #[test]
    fn the_block_comments_of_warp_count_and_do_not_nest() {
        let text =
            "/** interlock: ignore syntax */\n/* a /* b\n c */\nd /* interlock: ignore crash*/";
        check(Language::Warp, text, &[(4, Code::Syntax), (4, Code::Crash)]);
    }

    #[test]
    fn an_annotation_counts_as_code() {
        let text = "-- interlock: ignore unproven\n{- LEMMA p -}\np = True";
        check(Language::Haskell, text, &[(2, Code::Unproven)]);
    }

    #[test]
    fn a_written_comment_keeps_to_its_surroundings() {
        let line = |language, text, start| line_before(text, language, start, Code::Crash);
        let comment = line(Language::LiterateHaskell, "> f =\n>   g", 6);
        assert_eq!(comment.as_deref(), Some(">   -- interlock: ignore crash\n"));
        assert_eq!(line(Language::Haskell, "{- LEMMA\n p -}", 9), None);
    }

    #[test]
    fn a_string_is_no_comment() {
        check(Language::Haskell, r#"f = "\" -- interlock: ignore crash ""#, &[]);
        check(Language::Haskell, r#"f = '"' -- interlock: ignore crash"#, &[(1, Code::Crash)]);
    }
}
