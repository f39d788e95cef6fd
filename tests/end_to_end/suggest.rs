//! Runs `interlock suggest` on each file of `tests/suggestions`, without the answers in it.
//!
//! | mark | the output must have |
//! | --- | --- |
//! | `-- suggested`, perhaps with `needs` | this line, to be pasted here |
//! | `-- race: CLAIM` | a likely race, with a transaction on this line |
//! | `-- note: TEXT` | a note with that text, on the subject of this line |
//!
//! It may have nothing else.

use rayon::prelude::*;
use serde_json::Value;

use crate::sandbox::{Sandbox, repository};

const COUNTER: &str = include_str!("../editors/fixtures/Counter.hs");

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

#[test]
fn each_case_gives_its_answers_and_each_suggestion_verifies_once_pasted() {
    let cases = std::fs::read_dir(repository().join("tests/suggestions")).unwrap();
    let cases: Vec<_> = cases.map(|it| it.unwrap().path()).collect();
    assert!(!cases.is_empty());
    cases.par_iter().for_each(|path| {
        let name = path.file_name().unwrap().to_str().unwrap();
        let case = std::fs::read_to_string(path).unwrap();
        let (mut lines, mut expected, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        for line in case.lines() {
            if line.contains(" -- suggested") {
                expected.push(format!("after {}: {line}", lines.len()));
                continue;
            }
            lines.push(line);
            let mark = |mark| line.split_once(mark).map(|(_, rest)| rest);
            expected.extend(mark("-- race: ").map(|it| format!("race {}: {it}", lines.len())));
            notes.extend(mark("-- note: ").map(|it| (lines.len(), it)));
        }
        let sandbox = Sandbox::with(&[(name, &lines.join("\n"))]);
        let output = sandbox.run(&["suggest", "--format", "json", name]).json();
        let subjects = list(&output["subjects"]);

        let mut found: Vec<_> = subjects.iter().flat_map(answers).collect();
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "in {name}");
        let noted = subjects.iter().flat_map(|subject| {
            list(&subject["notes"])
                .iter()
                .map(|it| (number(&subject["line"]), text(&it["message"])))
        });
        let noted: Vec<_> = noted.collect();
        let agree = noted.iter().zip(&notes).all(|(it, due)| it.0 == due.0 && it.1.contains(due.1));
        assert!(agree && noted.len() == notes.len(), "in {name}: {noted:?}");
        subjects.iter().for_each(|it| assert_verified_once_pasted(name, &lines, it));
    });
}

fn answers(subject: &Value) -> Vec<String> {
    let suggestions = list(&subject["suggestions"]).iter().map(|it| {
        let needs = Vec::from_iter(list(&it["needs"]).iter().map(|it| format!("`{}`", text(it))));
        let needs =
            if needs.is_empty() { String::new() } else { format!(" needs {}", needs.join(", ")) };
        format!(
            "after {}: {} -- suggested{needs}",
            subject["paste_after_line"],
            text(&it["annotation"])
        )
    });
    let races = list(&subject["races"]).iter().flat_map(|race| {
        let places = list(&race["transactions"]).iter();
        places.map(|it| format!("race {}: {}", it["line"], text(&race["claim"])))
    });
    suggestions.chain(races).collect()
}

/// Each with just those that it needs, and all together.
fn assert_verified_once_pasted(name: &str, lines: &[&str], subject: &Value) {
    let all = Vec::from_iter(list(&subject["suggestions"]));
    let group = |own: &&Value| {
        let is_needed = |it: &&Value| it == own || list(&own["needs"]).contains(&it["claim"]);
        Vec::from_iter(all.iter().copied().filter(is_needed))
    };
    let mut groups: Vec<_> = all.iter().map(group).collect();
    groups.extend((all.len() > 1).then(|| all.clone()));
    groups.dedup();
    for group in groups {
        let (before, after) = lines.split_at(number(&subject["paste_after_line"]));
        let pasted = Vec::from_iter(group.iter().map(|it| text(&it["annotation"])));
        let sandbox = Sandbox::with(&[(name, &[before, &pasted, after].concat().join("\n"))]);
        let report = sandbox.run(&["check", "--format", "json"]).json();
        let verdicts = list(&report["obligations"]);
        let is_verified = verdicts.iter().all(|it| it["verdict"] == "verified");
        assert!(verdicts.len() >= 2 && is_verified, "{pasted:?} in {name}: {report:#}");
        assert_eq!(report["diagnostics"], Value::Array(Vec::new()), "{pasted:?} in {name}");
    }
}

#[test]
fn the_text_says_where_to_paste() {
    let outcome = Sandbox::with(&[("Counter.hs", COUNTER)]).run(&["suggest"]);
    let expected = "\
Counter.hs:3:19: proved of the record `Counter`; paste after line 3:
{- INVARIANT Counter :: count >= 0 -}

1 invariant and 0 likely races, for 1 group of variables
";
    assert_eq!((outcome.status, &*outcome.stdout), (Some(0), expected));
}

#[test]
fn the_transactions_of_an_importer_count() {
    let user = "\
module User where
import Control.Concurrent.STM
import Counter
borrow :: Counter -> IO ()
borrow counter = do
  atomically (modifyTVar' (count counter) (subtract 1))
  atomically (modifyTVar' (count counter) (+ 1))
";
    let sandbox = Sandbox::with(&[("Counter.hs", COUNTER), ("User.hs", user)]);
    let expected = "\
Counter.hs:3:19: no invariant is proved of the record `Counter`
likely race: `count >= 0` would hold if adjacent transactions were joined
  broken at User.hs:6:3

0 invariants and 1 likely race, for 1 group of variables
";
    assert_eq!(sandbox.run(&["suggest", "Counter.hs"]).stdout, expected);
}

#[test]
fn other_languages_are_refused() {
    let outcome = Sandbox::with(&[("a.mil", "main () { done }\n")]).run(&["suggest", "a.mil"]);
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.stderr.contains("no .hs or .lhs file"), "{outcome:?}");
}
