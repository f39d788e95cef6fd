//! `check --format sarif`

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, example};

fn run_of(sandbox: &Sandbox, paths: &[&str]) -> Value {
    let mut log = sandbox.run(&[&["check", "--format=sarif"], paths].concat()).json();
    assert_eq!(log["version"], "2.1.0");
    log["runs"][0].take()
}

fn each(list: &Value, pointer: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|it| it.pointer(pointer).unwrap().clone()).collect()
}

#[test]
fn a_result_has_its_rule_related_places_and_counterexample() {
    let run = run_of(&Sandbox::with(&[("Tally.hs", &example("Tally.hs"))]), &[]);
    let result = &run["results"][0];
    assert_eq!(
        (&result["ruleId"], &result["level"]),
        (&json!("invariant-broken"), &json!("error"))
    );
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!(rule["id"], "invariant-broken");
    assert!(rule["help"]["markdown"].as_str().unwrap().contains("```haskell"));
    assert_eq!(result["relatedLocations"][0]["physicalLocation"]["region"]["startLine"], 8);
    assert_eq!(
        result["properties"]["counterexample"]["after"],
        json!({"items tally": "[1]", "total tally": "0"})
    );
    let message = result["message"]["text"].as_str().unwrap();
    assert!(message.contains("after: `items tally = [1], total tally = 0`"), "{message}");
    assert_eq!(run["invocations"], json!([{"executionSuccessful": true, "exitCode": 1}]));
}

#[test]
fn a_schedule_is_a_flow_for_each_thread() {
    let sandbox = Sandbox::with(&[("a.mil", &example("transfer-deadlock.mil"))]);
    let mut steps = Vec::new();
    for flow in
        run_of(&sandbox, &[])["results"][0]["codeFlows"][0]["threadFlows"].as_array().unwrap()
    {
        for step in flow["locations"].as_array().unwrap() {
            let line = &step["location"]["physicalLocation"]["region"]["startLine"];
            steps.push((step["executionOrder"].as_u64(), flow["id"].clone(), line.clone()));
        }
    }
    steps.sort_by_key(|step| step.0);
    let report = sandbox.run(&["check", "--format=json"]).json();
    let schedule = (1..).zip(report["diagnostics"][0]["schedule"].as_array().unwrap());
    let expected = schedule.map(|(order, it)| {
        (Some(order), json!(format!("thread {}", it["thread"])), it["line"].clone())
    });
    assert_eq!(steps, Vec::from_iter(expected));
}

#[test]
fn paths_become_uris_and_columns_count_characters() {
    let text = "𝑓 ∀[l].(r1: ⟨l⟩^l) { unlock r1; done }";
    let (sandbox, elsewhere) = (Sandbox::with(&[("my code/é#1%.mil", text)]), Sandbox::new());
    let run = run_of(&sandbox, &["./my code/../my code"]);
    assert_eq!(run["columnKind"], "unicodeCodePoints");
    assert_eq!(
        run["results"][0]["locations"][0]["physicalLocation"],
        json!({
            "artifactLocation": {"uri": "my%20code/%C3%A9%231%25.mil", "uriBaseId": "%SRCROOT%"},
            "region": {"startLine": 1, "startColumn": 22, "endLine": 1, "endColumn": 31},
        })
    );
    let root = run["originalUriBaseIds"]["%SRCROOT%"]["uri"].as_str().unwrap();
    let from_outside = run_of(&elsewhere, &[sandbox.path().to_str().unwrap()]);
    assert_eq!(
        each(&from_outside["results"], "/locations/0/physicalLocation/artifactLocation"),
        [json!({"uri": format!("{root}my%20code/%C3%A9%231%25.mil")})]
    );
}

#[test]
fn fingerprints_differ_and_outlive_other_edits() {
    let text = "a () {\n  jump nowhere\n}\nb () {\n  jump nowhere\n}\n";
    let fingerprints = |text: &str| {
        each(&run_of(&Sandbox::with(&[("a.mil", text)]), &[])["results"], "/partialFingerprints")
    };
    let before = fingerprints(text);
    assert_ne!(before[0], before[1]);
    assert_eq!(fingerprints(&format!("-- New.\r\n\r\n{}", text.replace("  ", "\t"))), before);
}

#[test]
fn a_run_that_missed_a_file_is_not_successful() {
    let sandbox = Sandbox::with(&[("b.mil", "main () { done }")]);
    sandbox.write("a.mil", b"\xff\xfea");
    let run = run_of(&sandbox, &[]);
    assert_eq!(run["results"], json!([]));
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
}
