//! `interlock warps`, and `check` and `run` on `.warp` files.

use crate::sandbox::{Sandbox, example};

fn sandbox() -> Sandbox {
    Sandbox::with(&[
        ("race.warp", &example("session-race.warp")),
        ("atomic.warp", &example("session-atomic.warp")),
        ("broken.warp", "void f(Key k) { m.put(k, null); }"),
    ])
}

#[test]
fn one_example_is_verified_and_the_other_has_a_schedule() {
    let report = sandbox().run(&["check", "--format", "json", "atomic.warp", "race.warp"]).json();
    assert_eq!(report["obligations"][0]["verdict"], "verified");
    let steps = report["diagnostics"][0]["schedule"].as_array().unwrap();
    assert_eq!(Vec::from_iter(steps.iter().map(|it| &it["line"])), [5, 5, 8, 8]);
}

#[test]
fn warps_prints_each_entry_state() {
    let outcome = sandbox().run(&["warps", "race.warp"]);
    assert!(
        outcome.stdout.starts_with("open\n  from user absent\n    open returns new, user -> new\n")
    );
    assert!(outcome.stdout.contains("\nopen with close\n"));
    assert_eq!(sandbox().run(&["warps", "broken.warp"]).status, Some(1));
}

#[test]
fn run_counts_every_instance_under_each_strategy() {
    for strategy in ["corrective", "lock", "optimistic", "none"] {
        let outcome =
            sandbox().run(&["run", "race.warp", "--instances", "50", "--strategy", strategy]);
        assert!(
            outcome.stdout.contains("open: 25 returned a value\n  close: 25 ended"),
            "{outcome:?}"
        );
        assert!(strategy == "optimistic" || outcome.stdout.contains("retries: 0"));
    }
    assert_eq!(sandbox().run(&["run", "broken.warp"]).status, Some(2));
    assert!(sandbox().run(&["run", "race.warp", "--explore"]).stderr.contains("for .mil files"));
}
