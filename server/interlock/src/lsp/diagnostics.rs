//! Findings in the protocol's form.

use base::{Binding, Code, Diagnostic, Severity};
use ide::Cancellable;
use serde_json::{Map, Value, json};
use tower_lsp_server::ls_types as lsp;

use super::snapshot::Snapshot;
use crate::report::human;

pub(super) const SOURCE: &str = "interlock";

pub(super) fn current(snapshot: &Snapshot, finding: &Diagnostic) -> Cancellable<lsp::Diagnostic> {
    let mut related = Vec::new();
    for base::Related { location, message } in &finding.related {
        related.extend(snapshot.location(*location)?.map(|location| {
            lsp::DiagnosticRelatedInformation { location, message: message.clone() }
        }));
    }
    Ok(lsp::Diagnostic {
        range: snapshot.range(finding.location.file, finding.location.range)?,
        severity: Some(severity(finding)),
        code: Some(lsp::NumberOrString::String(finding.code.name().to_owned())),
        source: Some(SOURCE.to_owned()),
        message: message(snapshot, finding)?,
        related_information: Some(related).filter(|it| !it.is_empty()),
        data: data(snapshot, finding)?,
        ..Default::default()
    })
}

/// A finding from before the last edit. Its squiggle stays until the proof ends, without evidence.
pub(super) fn pending(snapshot: &Snapshot, finding: &Diagnostic) -> Cancellable<lsp::Diagnostic> {
    Ok(lsp::Diagnostic {
        message: format!("{} (checking again…)", finding.message),
        data: Some(json!({"pending": true})),
        ..current(snapshot, finding)?
    })
}

/// Silence would read as a clean file.
pub(super) fn not_checked() -> lsp::Diagnostic {
    lsp::Diagnostic {
        severity: Some(lsp::DiagnosticSeverity::WARNING),
        source: Some(SOURCE.to_owned()),
        message: "this file was not checked, because of a bug in Interlock".to_owned(),
        ..Default::default()
    }
}

fn severity(finding: &Diagnostic) -> lsp::DiagnosticSeverity {
    match finding.severity {
        // The compiler's own server reports the syntax error, if it is one.
        _ if finding.code == Code::NotParsed => lsp::DiagnosticSeverity::HINT,
        Severity::Error => lsp::DiagnosticSeverity::ERROR,
        Severity::Warning => lsp::DiagnosticSeverity::WARNING,
        Severity::Info => lsp::DiagnosticSeverity::INFORMATION,
    }
}

fn message(snapshot: &Snapshot, finding: &Diagnostic) -> Cancellable<String> {
    let mut lines = vec![finding.message.clone()];
    if let Some(values) = &finding.counterexample {
        let parts =
            [("with", &values.arguments), ("before:", &values.before), ("after:", &values.after)];
        for (label, bindings) in parts {
            lines.extend(human::bindings(bindings).map(|text| format!("{label} {text}")));
        }
    }
    lines.extend(finding.notes.iter().map(|note| format!("note: {note}")));
    if let Some(steps) = finding.schedule.as_ref().filter(|steps| !steps.is_empty()) {
        lines.push(human::schedule(&snapshot.analysis, steps)?);
    }
    lines.extend(finding.help.iter().map(|help| format!("help: {help}")));
    Ok(lines.join("\n"))
}

/// The fields have the form that they have in the JSON report.
fn data(snapshot: &Snapshot, finding: &Diagnostic) -> Cancellable<Option<Value>> {
    let mut data = Map::new();
    if let Some(values) = &finding.counterexample {
        let object = |bindings: &[Binding]| {
            Value::from_iter(bindings.iter().map(|it| (it.name.clone(), it.value.clone())))
        };
        let (arguments, before, after) =
            (object(&values.arguments), object(&values.before), object(&values.after));
        let values = json!({"arguments": arguments, "before": before, "after": after});
        data.insert("counterexample".to_owned(), values);
    }
    if let Some(steps) = &finding.schedule {
        let step = |step: &base::Step| {
            let at = snapshot.analysis.position(step.location.file, step.location.range.start())?;
            Ok(json!({"thread": step.thread, "line": at.line, "column": at.column}))
        };
        data.insert("schedule".to_owned(), steps.iter().map(step).collect::<Cancellable<_>>()?);
    }
    Ok((!data.is_empty()).then_some(Value::Object(data)))
}
