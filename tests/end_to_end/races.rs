//! The stories of Haskell's races, and `locks` on Haskell.

use expect_test::expect;

use crate::sandbox::{Sandbox, example};

fn stories(sandbox: &Sandbox) -> String {
    let report = sandbox.run(&["check", "--format=json"]).json();
    let line =
        |it: &serde_json::Value| format!("{}: {}\n", it["line"], it["message"].as_str().unwrap());
    let story = |it: &serde_json::Value| {
        let related = it["related"].as_array().unwrap().iter().map(|it| format!("  {}", line(it)));
        line(it) + &related.collect::<String>()
    };
    report["diagnostics"].as_array().unwrap().iter().map(story).collect()
}

#[test]
fn a_race_names_the_function_the_variable_and_both_halves() {
    expect![[r#"
        11: `sell` changes `seats` on the strength of a test made in an earlier step
          10: `seats` is read for the test here
        24: `takeMoney` overwrites `till` with a value computed from an earlier read of it
          23: `till` is read here
    "#]]
    .assert_eq(&stories(&Sandbox::with(&[("Tickets.hs", &example("Tickets.hs"))])));
}

#[test]
fn a_cycle_is_reported_once_and_drawn() {
    let sandbox = Sandbox::with(&[("Kitchen.hs", &example("Kitchen.hs"))]);
    expect![[r#"
        15: `fry` takes `oven` while it holds `pan`, which closes the cycle `pan` ≺ `oven` ≺ `pan`
          15: `pan` is taken here
          9: in `using`, `pan` is taken here
          9: in `using`, `oven` is taken here
          12: `bake` takes `pan` while it holds `oven`
    "#]]
    .assert_eq(&stories(&sandbox));
    expect![[r#"
        Kitchen.hs: locks
          oven ≺ pan  (cycle)
          pan ≺ oven  (cycle)
    "#]]
    .assert_eq(&sandbox.run(&["locks"]).stdout);
}
