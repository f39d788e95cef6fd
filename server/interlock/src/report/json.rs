//! The JSON report. Its fields are public: add to them, but change none.

use base::{Binding, Diagnostic, FileRange, Verdict};
use ide::Cancellable;
use serde::{Serialize, Serializer};

use super::Report;
use crate::terminal;

pub(crate) fn render(report: &Report<'_>) -> anyhow::Result<String> {
    let findings = &report.findings;
    let document = Document {
        version: 1,
        diagnostics: each(&findings.diagnostics, |it| diagnostic(report, it))?,
        obligations: each(&findings.obligations, |it| {
            let (kind, verdict) = (it.kind.name(), it.verdict.name());
            Ok(Obligation { place: place(report, it.location)?, kind, name: &it.name, verdict })
        })?,
        assumptions: each(&findings.assumptions, |it| {
            Ok(Assumption { place: place(report, it.location)?, name: &it.name })
        })?,
        summary: summary(report),
    };
    terminal::json(&document)
}

fn diagnostic<'a>(report: &Report<'_>, diagnostic: &'a Diagnostic) -> Cancellable<Finding<'a>> {
    let location = diagnostic.location;
    let end = report.analysis.position(location.file, location.range.end())?;
    let step = |step: &base::Step| {
        let at = report.analysis.position(step.location.file, step.location.range.start())?;
        Ok(Step { thread: step.thread, line: at.line, column: at.column })
    };
    Ok(Finding {
        place: place(report, location)?,
        end_line: end.line,
        end_column: end.column,
        severity: diagnostic.severity.name(),
        code: diagnostic.code.name(),
        message: &diagnostic.message,
        related: each(&diagnostic.related, |it| {
            Ok(Related { place: place(report, it.location)?, message: &it.message })
        })?,
        notes: &diagnostic.notes,
        help: diagnostic.help.as_deref(),
        counterexample: diagnostic.counterexample.as_ref().map(counterexample),
        schedule: diagnostic.schedule.as_ref().map(|steps| each(steps, step)).transpose()?,
    })
}

pub(super) fn counterexample(values: &base::Counterexample) -> Counterexample<'_> {
    Counterexample {
        arguments: Bindings(&values.arguments),
        before: Bindings(&values.before),
        after: Bindings(&values.after),
    }
}

pub(super) fn summary(report: &Report<'_>) -> Summary {
    Summary {
        files: report.files,
        verified: report.verdicts(Verdict::Verified),
        violated: report.verdicts(Verdict::Violated),
        unknown: report.verdicts(Verdict::Unknown),
    }
}

fn place(report: &Report<'_>, location: FileRange) -> Cancellable<Place> {
    let at = report.analysis.position(location.file, location.range.start())?;
    Ok(Place { file: report.workspace.shown_path(location.file), line: at.line, column: at.column })
}

fn each<'a, T, U>(
    items: &'a [T],
    convert: impl Fn(&'a T) -> Cancellable<U>,
) -> Cancellable<Vec<U>> {
    items.iter().map(convert).collect()
}

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    diagnostics: Vec<Finding<'a>>,
    obligations: Vec<Obligation<'a>>,
    assumptions: Vec<Assumption<'a>>,
    summary: Summary,
}

#[derive(Serialize)]
struct Place {
    file: String,
    line: u32,
    column: u32,
}

#[derive(Serialize)]
struct Finding<'a> {
    #[serde(flatten)]
    place: Place,
    end_line: u32,
    end_column: u32,
    severity: &'static str,
    code: &'static str,
    message: &'a str,
    related: Vec<Related<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Counterexample<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    schedule: Option<Vec<Step>>,
}

#[derive(Serialize)]
struct Related<'a> {
    #[serde(flatten)]
    place: Place,
    message: &'a str,
}

#[derive(Serialize)]
pub(super) struct Counterexample<'a> {
    arguments: Bindings<'a>,
    before: Bindings<'a>,
    after: Bindings<'a>,
}

/// An object whose keys keep their order.
struct Bindings<'a>(&'a [Binding]);

impl Serialize for Bindings<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|binding| (&binding.name, &binding.value)))
    }
}

#[derive(Serialize)]
struct Step {
    thread: u32,
    line: u32,
    column: u32,
}

#[derive(Serialize)]
struct Obligation<'a> {
    #[serde(flatten)]
    place: Place,
    kind: &'static str,
    name: &'a str,
    verdict: &'static str,
}

#[derive(Serialize)]
struct Assumption<'a> {
    #[serde(flatten)]
    place: Place,
    name: &'a str,
}

#[derive(Serialize)]
pub(super) struct Summary {
    files: usize,
    verified: usize,
    violated: usize,
    unknown: usize,
}
