//! What a file's text has that is wrong.

use base::{Code, Diagnostic, FileRange, SourceFile};
use haskell_syntax::{ErrorKind, SyntaxKind};
use salsa::Database;

use crate::ir::Site;
use crate::items::parsed_file;
use crate::{Program, Project};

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
