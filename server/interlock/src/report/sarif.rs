//! The report in SARIF 2.1.0, which code-scanning services read.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use base::{Code, Diagnostic, FileRange, Severity, Step};
use ide::Cancellable;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};
use siphasher::sip::SipHasher24;

use super::{Report, human, json};
use crate::commands::Status;
use crate::{explanation, terminal};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/// The name of the working folder, to which the paths under it are relative.
const ROOT: &str = "%SRCROOT%";
/// Its version must change if the way that fingerprints are made does.
const FINGERPRINT: &str = "interlockLineHash/v1";
const ESCAPED_IN_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub(crate) fn render(report: &Report<'_>, status: Status) -> anyhow::Result<String> {
    let root = Path::new(".").canonicalize()?;
    let mut log = Log { report, root, occurrences: BTreeMap::new() };
    let results = report.findings.diagnostics.iter().map(|it| log.result(it));
    let results = results.collect::<Cancellable<Vec<_>>>()?;
    let assumptions =
        report.findings.assumptions.iter().map(|it| log.labelled(it.location, &it.name));
    let assumptions = assumptions.collect::<Cancellable<Vec<_>>>()?;
    let slash = if log.root.parent().is_some() { "/" } else { "" };
    terminal::json(&json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "Interlock",
                "version": env!("CARGO_PKG_VERSION"),
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": Vec::from_iter(Code::ALL.iter().copied().map(rule)),
            }},
            "invocations": [{
                "executionSuccessful": status != Status::Failed,
                "exitCode": status as u8,
            }],
            "originalUriBaseIds": {ROOT: {"uri": file_uri(&log.root) + slash}},
            "columnKind": "unicodeCodePoints",
            "results": results,
            "properties": {"summary": json::summary(report), "assumptions": assumptions},
        }],
    }))
}

fn rule(code: Code) -> Value {
    let (plain, markdown) = (explanation::plain(code), explanation::markdown(code));
    let first_paragraph = plain.split("\n\n").next().unwrap_or_default().replace('\n', " ");
    json!({
        "id": code.name(),
        "shortDescription": {"text": code.meaning()},
        "fullDescription": {"text": first_paragraph},
        "help": {"text": plain, "markdown": markdown},
        "defaultConfiguration": {"level": level(code.default_severity())},
    })
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info => "note",
    }
}

struct Log<'a> {
    report: &'a Report<'a>,
    root: PathBuf,
    /// How many results have had each hash.
    occurrences: BTreeMap<u64, u32>,
}

impl Log<'_> {
    fn result(&mut self, diagnostic: &Diagnostic) -> Cancellable<Value> {
        let mut result = json!({
            "ruleId": diagnostic.code.name(),
            "ruleIndex": Code::ALL.iter().position(|&it| it == diagnostic.code),
            "level": level(diagnostic.severity),
            "message": message(&with_evidence(diagnostic)),
            "locations": [self.location(diagnostic.location)?],
            "partialFingerprints": {FINGERPRINT: self.fingerprint(diagnostic)},
        });
        let mut related = Vec::new();
        for (id, place) in (1..).zip(&diagnostic.related) {
            let mut location = self.labelled(place.location, &place.message)?;
            location["id"] = json!(id);
            related.push(location);
        }
        if !related.is_empty() {
            result["relatedLocations"] = related.into();
        }
        if let Some(values) = &diagnostic.counterexample {
            result["properties"] = json!({"counterexample": json::counterexample(values)});
        }
        if let Some(steps) = diagnostic.schedule.as_ref().filter(|steps| !steps.is_empty()) {
            result["codeFlows"] = json!([self.code_flow(steps)?]);
        }
        Ok(result)
    }

    /// A flow for each thread. The order of execution tells how they interleave.
    fn code_flow(&self, steps: &[Step]) -> Cancellable<Value> {
        let mut threads = BTreeMap::<u32, Vec<Value>>::new();
        for (order, step) in (1..).zip(steps) {
            let label = format!("step {order}: thread {}", step.thread);
            let location = self.labelled(step.location, &label)?;
            let flow = threads.entry(step.thread).or_default();
            flow.push(json!({"executionOrder": order, "location": location}));
        }
        let flow = |(thread, steps)| json!({"id": format!("thread {thread}"), "locations": steps});
        Ok(json!({
            "message": message("a schedule that shows it"),
            "threadFlows": Vec::from_iter(threads.into_iter().map(flow)),
        }))
    }

    fn labelled(&self, place: FileRange, label: &str) -> Cancellable<Value> {
        let mut location = self.location(place)?;
        location["message"] = message(label);
        Ok(location)
    }

    fn location(&self, place: FileRange) -> Cancellable<Value> {
        let position = |offset| self.report.analysis.position(place.file, offset);
        let (start, end) = (position(place.range.start())?, position(place.range.end())?);
        Ok(json!({"physicalLocation": {
            "artifactLocation": self.artifact(place),
            "region": {
                "startLine": start.line,
                "startColumn": start.column,
                "endLine": end.line,
                "endColumn": end.column,
            },
        }}))
    }

    fn artifact(&self, place: FileRange) -> Value {
        let path = self.report.analysis.path(place.file);
        match path.strip_prefix(&self.root) {
            Ok(relative) => json!({"uri": uri_path(relative), "uriBaseId": ROOT}),
            Err(_) => json!({"uri": file_uri(path)}),
        }
    }

    /// Made of the file, the code and the words of the line, so that it outlives edits elsewhere.
    fn fingerprint(&mut self, diagnostic: &Diagnostic) -> String {
        let place = diagnostic.location;
        let text = self.report.analysis.text(place.file);
        let at = text.floor_char_boundary(place.range.start().into());
        let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let words = text[start..].lines().next().unwrap_or_default().split_whitespace();
        let artifact = self.artifact(place);
        let context = [artifact["uri"].as_str().unwrap_or_default(), diagnostic.code.name()];
        let identity = Vec::from_iter(context.into_iter().chain(words)).join(" ");
        let hash = SipHasher24::new().hash(identity.as_bytes());
        let occurrence = self.occurrences.entry(hash).and_modify(|it| *it += 1).or_insert(1);
        format!("{hash:016x}:{occurrence}")
    }
}

/// Most viewers show the message alone.
fn with_evidence(diagnostic: &Diagnostic) -> String {
    let mut lines = vec![diagnostic.message.clone()];
    if let Some(values) = &diagnostic.counterexample {
        let parts =
            [("with", &values.arguments), ("before", &values.before), ("after", &values.after)];
        for (name, bindings) in parts {
            lines.extend(human::bindings(bindings).map(|text| format!("{name}: `{text}`")));
        }
    }
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    lines.join("\n")
}

/// Even in plain text, SARIF reads `{0}` as a placeholder and `[text](target)` as a link.
fn message(text: &str) -> Value {
    let mut text = terminal::harmless(text).replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({"text": text})
}

fn file_uri(absolute: &Path) -> String {
    format!("file:///{}", uri_path(absolute))
}

fn uri_path(path: &Path) -> String {
    let segment = |component: Component<'_>| match component {
        Component::Normal(name) => {
            Some(percent_encode(name.as_encoded_bytes(), ESCAPED_IN_URI).to_string())
        }
        Component::Prefix(drive) => {
            Some(drive.as_os_str().to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/"))
        }
        Component::RootDir | Component::CurDir | Component::ParentDir => None,
    };
    Vec::from_iter(path.components().filter_map(segment)).join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_holds_no_link_and_no_placeholder() {
        assert_eq!(message("xs = [1]")["text"], "xs = [1]");
        assert_eq!(message("[a](b) {0} \x1b")["text"], r"\[a\](b) {{0}} ?");
    }
}
