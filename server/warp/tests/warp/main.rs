mod analysis;
mod language;
mod model;
mod oracle;
mod stress;

use base::SourceFile;
use salsa::{Database, DatabaseImpl};

fn file(db: &dyn Database, text: &str) -> SourceFile {
    SourceFile::new(db, "/test.warp".into(), text.into())
}

fn with_file<T>(text: &str, query: impl FnOnce(&dyn Database, SourceFile) -> T) -> T {
    let db = DatabaseImpl::new();
    query(&db, file(&db, text))
}

/// Each diagnostic with its line and notes, then the verdict.
fn report(text: &str) -> String {
    let findings = with_file(text, interlock_warp::findings_with_schedules);
    let mut report = String::new();
    for it in &findings.diagnostics {
        let line = text[..it.location.range.start().into()].matches('\n').count() + 1;
        report += &format!("{line}: {}: {}\n", it.code.name(), it.message);
        report.extend(it.notes.iter().map(|note| format!("  {note}\n")));
    }
    report + findings.obligations[0].verdict.name()
}
