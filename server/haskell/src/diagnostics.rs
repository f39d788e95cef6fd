//! What a file's text has that is wrong, or that was not read.

use base::{Code, Diagnostic, FileRange, SourceFile, TextRange};
use haskell_syntax::{AstNode, ErrorKind, SyntaxKind, ast};
use salsa::Database;

use crate::ir::{Name, Site};
use crate::items::parsed_file;
use crate::{Program, Project, Unread, UnreadCause};

#[salsa::tracked]
pub(crate) fn diagnostics(
    db: &dyn Database,
    project: Project,
    file: SourceFile,
) -> Vec<Diagnostic> {
    let program = Program { db, project };
    let parsed = parsed_file(db, project, file);
    let mut diagnostics = Vec::new();
    for error in parsed.parse.errors() {
        let code = match error.kind {
            ErrorKind::Code => Code::NotParsed,
            ErrorKind::Annotation => Code::Syntax,
            ErrorKind::TooLarge => Code::TooLarge,
        };
        diagnostics.push(Diagnostic::new(
            code,
            FileRange { file, range: error.range },
            &error.message,
        ));
    }
    let functions = program.functions_with_invariants(file).iter();
    let is_invariant = |kind| kind == SyntaxKind::INVARIANT_STMT;
    let functions =
        functions.filter(|def| parsed.pieces[def].iter().any(|it| it.0.holds(is_invariant)));
    for &def in program.annotations(file).iter().chain(functions) {
        for fault in program.code(def).notes.faults.iter().chain(&program.typing(def).faults) {
            let site = fault.at.map_or(Site::Definition(def), |expr| Site::Expr(def, expr));
            let diagnostic = Diagnostic::new(fault.code, program.locate(site), &fault.message);
            if !diagnostics.contains(&diagnostic) {
                diagnostics.push(diagnostic);
            }
        }
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.location.range.start());
    diagnostics
}

#[salsa::tracked]
pub(crate) fn unread(db: &dyn Database, project: Project, file: SourceFile) -> Vec<Unread> {
    let parse = &parsed_file(db, project, file).parse;
    let (module, text) = (parse.module(), file.text(db));
    let stretch = |range: TextRange, cause, text: &str| Unread {
        location: FileRange { file, range },
        cause,
        names: words(text),
    };
    let mut unread = Vec::new();
    for node in module.syntax().children() {
        let cause = match node.kind() {
            SyntaxKind::BROKEN_DECL => UnreadCause::NotParsed,
            kind if ast::SpliceDecl::can_cast(kind) => UnreadCause::Splice,
            _ => continue,
        };
        unread.push(stretch(parse.original_range(node.text_range()), cause, &node.to_string()));
    }
    for &range in parse.inactive_ranges() {
        unread.push(stretch(range, UnreadCause::InactiveBranch, &text[range]));
    }
    unread.sort_by_key(|it| it.location.range.start());
    unread
}

/// Identifiers and operators, without repeats.
fn words(text: &str) -> Vec<Name> {
    let identifiers = text.split(|it: char| !it.is_alphanumeric() && !"_'".contains(it));
    let identifiers = identifiers
        .map(|it| it.trim_start_matches('\''))
        .filter(|it| !it.starts_with(char::is_numeric));
    let operators = text.split(|it: char| {
        it.is_alphanumeric() || it.is_whitespace() || "_'\"`()[]{},;".contains(it)
    });
    let mut words: Vec<_> =
        identifiers.chain(operators).filter(|it| !it.is_empty()).map(Name::from).collect();
    words.sort();
    words.dedup();
    words
}
