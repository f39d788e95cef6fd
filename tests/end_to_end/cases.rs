//! Runs every `tests/cases/GROUP/CASE`, a file or a project's folder, against its own marks.
//!
//! A mark is a comment at the end of a line, and is removed before the case is checked:
//!
//! | mark | the report must have |
//! | --- | --- |
//! | `-- expect: CODE` | a diagnostic with that code on this line (`error`: any error) |
//! | `-- expect: verified` | obligations on this line, all with that verdict |
//! | `-- expect anywhere: …` | the same, anywhere in the case; `nothing` asks for nothing |
//! | `a, b` and `a\|b` | both; either |
//!
//! Every error, warning and `not-parsed` needs a mark. `INTERLOCK_CASES=mil/` runs only the cases
//! whose `GROUP/CASE` contains that text.

use std::path::{Path, PathBuf};

use base::Language;
use rayon::prelude::*;
use serde_json::Value;

use crate::sandbox::{Sandbox, repository};

#[test]
fn every_case_gives_what_its_marks_expect() {
    let root = repository().join("tests/cases");
    let filter = std::env::var("INTERLOCK_CASES").unwrap_or_default();
    let name = |case: &Path| case.strip_prefix(&root).unwrap().display().to_string();
    let groups = children(&root).into_iter().filter(|group| group.is_dir());
    let cases: Vec<_> =
        groups.flat_map(|group| children(&group)).filter(|it| name(it).contains(&filter)).collect();
    assert!(!cases.is_empty(), "no case matches `{filter}`");

    let faults: Vec<_> = cases
        .par_iter()
        .flat_map_iter(|case| run(case).into_iter().map(|fault| format!("{}: {fault}", name(case))))
        .collect();
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn a_missing_and_an_unmarked_finding_are_both_faults() {
    let (text, marks) = strip_marks("a.mil", b"one\r\ntwo -- expect: syntax|crash, verified\r\n");
    assert_eq!(text, b"one\r\ntwo\r\n");
    let report = serde_json::json!({
        "diagnostics": [{"file": "a.mil", "line": 1, "severity": "error", "code": "syntax", "message": "no"}],
        "obligations": [{"file": "a.mil", "line": 2, "verdict": "verified"}],
    });
    assert_eq!(
        judge(&report, Some(1), &marks),
        ["missing: syntax|crash at a.mil:2", r#"unexpected: "syntax" at "a.mil":1: "no""#]
    );
}

struct Mark {
    file: String,
    /// None for anywhere in the case.
    line: Option<usize>,
    alternatives: Vec<String>,
}

impl Mark {
    fn covers(&self, item: &Value) -> bool {
        let file = item["file"].as_str().map(Path::new);
        self.line.is_none_or(|line| file == Some(Path::new(&self.file)) && item["line"] == line)
    }

    fn names(&self, diagnostic: &Value) -> bool {
        let named = |word: &String| {
            diagnostic["code"] == **word || (word == "error" && diagnostic["severity"] == "error")
        };
        self.covers(diagnostic) && self.alternatives.iter().any(named)
    }

    fn is_met(&self, diagnostics: &[Value], obligations: &[Value]) -> bool {
        let covered: Vec<_> = obligations.iter().filter(|it| self.covers(it)).collect();
        let all_are =
            |word: &str| !covered.is_empty() && covered.iter().all(|it| it["verdict"] == word);
        diagnostics.iter().any(|it| self.names(it))
            || self.alternatives.iter().any(|word| word == "nothing" || all_are(word))
    }
}

fn run(case: &Path) -> Vec<String> {
    let sandbox = Sandbox::new();
    let root = if case.is_dir() { case } else { case.parent().unwrap() };
    let mut marks = Vec::new();
    for path in files(case) {
        let name = path.strip_prefix(root).unwrap();
        let mut content = std::fs::read(&path).unwrap();
        if Language::of_path(name).is_some() {
            let (stripped, found) = strip_marks(name.to_str().unwrap(), &content);
            content = stripped;
            marks.extend(found);
        }
        sandbox.write(name, content);
    }
    if marks.is_empty() {
        return vec!["the case has no mark".to_owned()];
    }
    let outcome = sandbox.run(&["check", "--format", "json", "."]);
    match serde_json::from_str(&outcome.stdout) {
        Ok(report) => judge(&report, outcome.status, &marks),
        Err(_) => vec![format!("no report: {outcome:?}")],
    }
}

fn judge(report: &Value, status: Option<i32>, marks: &[Mark]) -> Vec<String> {
    let diagnostics = report["diagnostics"].as_array().unwrap();
    let obligations = report["obligations"].as_array().unwrap();
    let mut faults = Vec::new();
    for mark in marks.iter().filter(|mark| !mark.is_met(diagnostics, obligations)) {
        let place = mark.line.map_or("anywhere".into(), |line| format!("at {}:{line}", mark.file));
        faults.push(format!("missing: {} {place}", mark.alternatives.join("|")));
    }
    let is_problem = |diagnostic: &Value| diagnostic["severity"] != "info";
    for found in diagnostics.iter().filter(|it| is_problem(it) || it["code"] == "not-parsed") {
        let place = format!("{} at {}:{}", found["code"], found["file"], found["line"]);
        if !marks.iter().any(|mark| mark.names(found)) {
            faults.push(format!("unexpected: {place}: {}", found["message"]));
        }
        if found["code"] == "invariant-broken" && found["counterexample"].is_null() {
            faults.push(format!("no counterexample: {place}"));
        }
    }
    if status != Some(diagnostics.iter().any(is_problem).into()) {
        faults.push(format!("wrong exit status: {status:?}"));
    }
    faults
}

/// Works on bytes, since a case may be about its encoding.
fn strip_marks(file: &str, content: &[u8]) -> (Vec<u8>, Vec<Mark>) {
    let mut marks = Vec::new();
    let mut stripped = Vec::new();
    for (number, line) in (1..).zip(content.split_inclusive(|&byte| byte == b'\n')) {
        let ending = line.iter().rev().take_while(|byte| b"\r\n".contains(byte)).count();
        let (mut code, ending) = line.split_at(line.len() - ending);
        if let Some((start, line, list)) = find_mark(code, number) {
            marks.extend(list.split(',').map(|item| Mark {
                file: file.to_owned(),
                line,
                alternatives: item.split('|').map(|word| word.trim().to_owned()).collect(),
            }));
            code = code[..start].trim_ascii_end();
        }
        stripped.extend([code, ending].concat());
    }
    (stripped, marks)
}

fn find_mark(code: &[u8], number: usize) -> Option<(usize, Option<usize>, &str)> {
    (0..code.len()).find_map(|start| {
        let rest = code[start..].strip_prefix(b"--").or(code[start..].strip_prefix(b"//"))?;
        let rest = str::from_utf8(rest).ok()?;
        let here = rest.strip_prefix(" expect: ").map(|list| (start, Some(number), list));
        here.or(rest.strip_prefix(" expect anywhere: ").map(|list| (start, None, list)))
    })
}

fn children(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

fn files(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        children(path).iter().flat_map(|it| files(it)).collect()
    } else {
        vec![path.into()]
    }
}
