//! The code within sentences and tables: commands, annotations, and the keys of JSON.

use std::collections::BTreeSet;

use serde_json::Value;

use super::page::{Page, files_in};
use crate::sandbox::{Sandbox, example};

fn spans() -> BTreeSet<String> {
    Page::all().into_iter().flat_map(|page| page.spans).map(|span| span.text).collect()
}

#[test]
fn each_command_and_flag_exists() {
    let sandbox = Sandbox::new();
    for span in spans() {
        let words: Vec<_> = span.split_whitespace().collect();
        let ["interlock", command, rest @ ..] = &words[..] else { continue };
        let help = sandbox.run(&[command, "--help"]);
        assert!(help.status == Some(0) || *command == "help", "`{span}`: {help:?}");
        for flag in rest.iter().filter(|word| word.starts_with("--")) {
            assert!(help.stdout.contains(flag), "`{span}`: {help:?}");
        }
    }
}

#[test]
fn each_invariant_is_in_a_program_that_is_checked() {
    let programs = String::from_iter(files_in("tests/manual").into_iter().map(|(_, text)| text));
    let is_whole = |span: &String| span.starts_with("INVARIANT ") && !span.contains('…');
    for invariant in spans().into_iter().filter(is_whole) {
        assert!(programs.contains(&format!("{{- {invariant} -}}")), "`{invariant}`");
    }
}

#[test]
fn each_key_of_the_json_report_is_described() {
    let mut programs = files_in("tests/manual");
    programs.retain(|(name, _)| name == "Annotations.hs");
    programs.extend(["Tally.hs", "transfer-deadlock.mil"].map(|it| (it.to_owned(), example(it))));
    assert_described("check", &programs, "docs/command-line.md", "The JSON report");
}

#[test]
fn each_key_of_the_suggestions_is_described() {
    let mut programs = files_in("tests/manual");
    programs.retain(|(name, _)| name == "Pool.hs" || name == "Tally.hs");
    assert_described("suggest", &programs, "docs/suggest.md", "JSON");
}

#[track_caller]
fn assert_described(command: &str, programs: &[(String, String)], page: &str, heading: &str) {
    let sandbox = Sandbox::new();
    programs.iter().for_each(|(name, text)| sandbox.write(name, text));
    let mut printed = BTreeSet::new();
    collect_keys(&sandbox.run(&[command, "--format=json"]).json(), &mut printed);

    let spans = Page::read(page).spans.into_iter().filter(|span| span.heading == heading);
    let text = Vec::from_iter(spans.map(|span| span.text)).join(" ");
    let described: BTreeSet<_> = text.split([' ', '"']).collect();
    printed.retain(|key| !described.contains(key.as_str()));
    assert!(printed.is_empty(), "{page} does not describe {printed:?}");
}

fn collect_keys(json: &Value, keys: &mut BTreeSet<String>) {
    match json {
        Value::Array(items) => items.iter().for_each(|item| collect_keys(item, keys)),
        Value::Object(fields) => {
            for (key, value) in fields {
                keys.insert(key.clone());
                // The keys of these are the user's names.
                if !matches!(key.as_str(), "arguments" | "before" | "after") {
                    collect_keys(value, keys);
                }
            }
        }
        _ => {}
    }
}
