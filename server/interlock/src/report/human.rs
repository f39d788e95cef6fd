//! The report for people: each finding with its source lines, then a summary.

use std::cmp::Reverse;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use base::{Binding, Diagnostic, Severity, SourceFile, Step, TextRange, Verdict};
use ide::{Analysis, Cancellable};

use super::Report;
use crate::terminal::harmless;

/// A longer schedule is cut short here; the JSON report has all of it.
const MAX_SCHEDULE_TURNS: usize = 16;
const MAX_LINES_IN_TURN: usize = 12;

pub(crate) fn render(report: &Report<'_>, renderer: &Renderer) -> Cancellable<String> {
    Ok(render_diagnostics(report, renderer)? + &pointer_to_explain(report) + &summary(report))
}

pub(crate) fn render_diagnostics(report: &Report<'_>, renderer: &Renderer) -> Cancellable<String> {
    let mut text = String::new();
    for diagnostic in &report.findings.diagnostics {
        text += &renderer.render(&[group(report, diagnostic)?]);
        text += "\n\n";
    }
    Ok(text)
}

fn group(report: &Report<'_>, diagnostic: &Diagnostic) -> Cancellable<Group<'static>> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
    };
    let title = level.primary_title(harmless(&diagnostic.message)).id(diagnostic.code.name());
    let mut group = Group::with_title(title);
    for (file, marks) in marks_by_file(diagnostic) {
        group = group.element(snippet(report, file, marks)?);
    }

    let mut footer = Vec::new();
    if let Some(values) = &diagnostic.counterexample {
        footer.extend(bindings(&values.before).map(|text| ("before", text)));
        footer.extend(bindings(&values.after).map(|text| ("after", format!(" {text}"))));
    }
    footer.extend(diagnostic.notes.iter().map(|note| ("note", note.clone())));
    if let Some(steps) = diagnostic.schedule.as_ref().filter(|steps| !steps.is_empty()) {
        footer.push(("schedule", schedule(&report.analysis, steps)?));
    }
    footer.extend(diagnostic.help.clone().map(|help| ("help", help)));
    let line =
        |(name, text): (&'static str, String)| Level::NOTE.with_name(name).message(harmless(&text));
    Ok(group.elements(footer.into_iter().map(line)))
}

struct Mark {
    kind: AnnotationKind,
    range: TextRange,
    label: Option<String>,
}

/// The finding's own file comes first.
fn marks_by_file(diagnostic: &Diagnostic) -> Vec<(SourceFile, Vec<Mark>)> {
    let location = diagnostic.location;
    let arguments = diagnostic.counterexample.as_ref().and_then(|it| bindings(&it.arguments));
    let label = arguments.map(|arguments| format!("with {arguments}"));
    let primary = Mark { kind: AnnotationKind::Primary, range: location.range, label };
    let mut files = vec![(location.file, vec![primary])];
    for related in &diagnostic.related {
        let label = Some(related.message.clone());
        let primary = &mut files[0].1[0];
        if related.location == location && primary.label.is_none() {
            primary.label = label;
            continue;
        }
        let mark = Mark { kind: AnnotationKind::Context, range: related.location.range, label };
        match files.iter_mut().find(|(file, _)| *file == related.location.file) {
            Some((_, marks)) => marks.push(mark),
            None => files.push((related.location.file, vec![mark])),
        }
    }
    files
}

/// Hands over only the lines from the first mark to the last, as a file can be very long.
fn snippet(
    report: &Report<'_>,
    file: SourceFile,
    marks: Vec<Mark>,
) -> Cancellable<Snippet<'static, Annotation<'static>>> {
    let text = report.analysis.text(file);
    let offset = |at: base::TextSize| text.floor_char_boundary(at.into());
    let covered = marks.iter().map(|mark| mark.range).reduce(TextRange::cover).unwrap_or_default();
    let (first, last) = (offset(covered.start()), offset(covered.end()));
    let start = text[..first].rfind('\n').map_or(0, |at| at + 1);
    let end = text[last..].find('\n').map_or(text.len(), |at| last + at);
    let annotation = |mark: Mark| {
        let span = offset(mark.range.start()) - start..offset(mark.range.end()) - start;
        mark.kind.span(span).label(mark.label.as_deref().map(harmless))
    };
    Ok(Snippet::source(harmless(&text[start..end]))
        .path(harmless(&report.workspace.shown_path(file)).replace('\n', "?"))
        .line_start(report.analysis.position(file, covered.start())?.line as usize)
        .annotations(marks.into_iter().map(annotation)))
}

pub(crate) fn bindings(bindings: &[Binding]) -> Option<String> {
    let each: Vec<_> = bindings.iter().map(|it| format!("{} = {}", it.name, it.value)).collect();
    (!each.is_empty()).then(|| each.join(", "))
}

/// A line for each turn that a thread gets.
pub(crate) fn schedule(analysis: &Analysis, steps: &[Step]) -> Cancellable<String> {
    let turns: Vec<_> = steps.chunk_by(|one, next| one.thread == next.thread).collect();
    let mut text = Vec::new();
    for turn in turns.iter().take(MAX_SCHEDULE_TURNS) {
        let mut lines = Vec::new();
        for Step { location, .. } in *turn {
            lines.push(analysis.position(location.file, location.range.start())?.line);
        }
        lines.dedup();
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        let mut lines: Vec<_> = lines.iter().map(u32::to_string).collect();
        if lines.len() > MAX_LINES_IN_TURN {
            lines.splice(MAX_LINES_IN_TURN - 2..lines.len() - 1, ["…".to_owned()]);
        }
        text.push(format!("thread {} runs {noun} {}", turn[0].thread, lines.join(", ")));
    }
    if turns.len() > MAX_SCHEDULE_TURNS {
        text.push(format!("and {}", counted(turns.len() - MAX_SCHEDULE_TURNS, "more turn")));
    }
    Ok(text.join("\n"))
}

fn pointer_to_explain(report: &Report<'_>) -> String {
    let gravest = report.findings.diagnostics.iter().min_by_key(|it| Reverse(it.severity));
    let pointer =
        |it: &Diagnostic| format!("For more, run `interlock explain {}`.\n", it.code.name());
    gravest.map(pointer).unwrap_or_default()
}

fn summary(report: &Report<'_>) -> String {
    let problems = [(Severity::Error, "error"), (Severity::Warning, "warning")]
        .map(|(severity, noun)| (report.count(severity), noun));
    let problems: Vec<_> =
        problems.iter().filter(|it| it.0 > 0).map(|&(count, noun)| counted(count, noun)).collect();
    let problems = if problems.is_empty() { "no problems".into() } else { problems.join(", ") };

    let notes = report.count(Severity::Info);
    let problems =
        if notes > 0 { format!("{problems}, {}", counted(notes, "note")) } else { problems };

    let verdicts = [Verdict::Verified, Verdict::Violated, Verdict::Unknown]
        .map(|verdict| (report.verdicts(verdict), verdict.name()));
    let assumed = (report.findings.assumptions.len(), "assumed");
    let tally = verdicts.into_iter().chain([assumed]).filter(|it| it.0 > 0);
    let tally: Vec<_> = tally.map(|(count, word)| format!("{count} {word}")).collect();
    let tally = if tally.is_empty() { String::new() } else { format!("; {}", tally.join(", ")) };
    format!("Checked {}: {problems}{tally}.\n", counted(report.files, "file"))
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
