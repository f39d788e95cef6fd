//! Verdicts against real GHC and stm: nothing verified fails there, and every counterexample does.
//!
//! `INTERLOCK_TRANSACTIONS` sets how many are generated, and `INTERLOCK_SEED` which.

use std::fmt::Write;
use std::process::Command;

use fastrand::Rng;
use serde_json::Value;

use super::generate::{FAMILIES, Family, PREAMBLE};
use crate::sandbox::Sandbox;

const LARGEST_BATCH: usize = 60;

#[derive(Debug, Default)]
struct Tally {
    verified: usize,
    violated: usize,
    /// They reach no guarded variable, and so are no obligation.
    unguarded: usize,
    unknown: Vec<String>,
    disagreements: Vec<String>,
}

#[test]
fn verdicts_agree_with_ghc() {
    let setting = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (count, seed) = (setting("INTERLOCK_TRANSACTIONS", 90), setting("INTERLOCK_SEED", 1));
    let mut rng = Rng::with_seed(seed as u64);
    let mut tally = Tally::default();
    let batch = (count / FAMILIES.len()).clamp(1, LARGEST_BATCH);
    for (first, family) in (0..count).step_by(batch).zip(FAMILIES.iter().cycle()) {
        let bodies: Vec<_> =
            (first..count.min(first + batch)).map(|_| family.transaction(&mut rng)).collect();
        run_batch(family, &bodies, &mut tally);
    }
    let Tally { verified, violated, unguarded, unknown, disagreements } = tally;
    println!(
        "{verified} verified, {violated} violated, {unguarded} unguarded, {} unknown",
        unknown.len()
    );
    unknown.iter().for_each(|it| println!("unknown: {it}"));
    assert_eq!(disagreements, [""; 0]);
    assert!(verified * 5 > count && violated * 5 > count, "the cases are one-sided");
    assert!(unknown.len() * 20 <= count, "fewer than 95% are decided");
}

fn run_batch(family: &Family, bodies: &[String], tally: &mut Tally) {
    let mut declarations = PREAMBLE.to_owned();
    let first_line = declarations.lines().count() + 1;
    for (number, body) in bodies.iter().enumerate() {
        let signature = "Rec -> Rec -> Int -> Int";
        writeln!(declarations, "body{number} :: {signature} -> STM (); body{number} r q x y = {body}; run{number} :: {signature} -> IO (); run{number} r q x y = atomically (body{number} r q x y)").unwrap();
    }
    let sandbox = Sandbox::with(&[(
        "Checked.hs",
        &format!("{declarations}{{- INVARIANT Rec :: {} -}}\n", family.invariant),
    )]);
    let report = sandbox.run(&["check", "--format", "json", "Checked.hs"]).json();
    let on_line = |list: &str, line: usize| -> Vec<&Value> {
        report[list].as_array().unwrap().iter().filter(|it| it["line"] == line).collect()
    };

    let mut main = format!(
        "\ninvariant :: Invariant\ninvariant cap a b xs m s = {}\nmain :: IO ()\nmain = do\n  let valid = states invariant\n",
        family.invariant
    );
    for (number, body) in bodies.iter().enumerate() {
        let diagnostics = on_line("diagnostics", first_line + number);
        let verdict = on_line("obligations", first_line + number)
            .first()
            .map(|it| it["verdict"].as_str().unwrap());
        if verdict == Some("unknown") {
            tally
                .unknown
                .push(format!("{}: {body}\n  {}", family.invariant, diagnostics[0]["message"]));
        } else if verdict == Some("violated") {
            tally.violated += 1;
            for example in diagnostics.iter().filter_map(|it| it.get("counterexample")) {
                writeln!(main, "  fails {number} invariant body{number} {}", inputs(example))
                    .unwrap();
            }
        } else if verdict.is_some() {
            tally.verified += 1;
            writeln!(main, "  survives {number} invariant valid body{number}").unwrap();
        } else {
            // The claim is only that it touches nothing guarded, and not that it cannot crash.
            tally.unguarded += 1;
            writeln!(main, "  survives {number} invariant valid (mayCrash body{number})").unwrap();
        }
    }
    sandbox.write(
        "Oracle.hs",
        format!("{declarations}{}{main}  putStrLn \"done\"\n", include_str!("Oracle.hs")),
    );
    let output = Command::new("runghc")
        .arg("Oracle.hs")
        .current_dir(sandbox.path())
        .output()
        .expect("GHC is installed");
    let said = String::from_utf8(output.stdout).unwrap();
    let said = said
        .strip_suffix("done\n")
        .unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    for line in said.lines() {
        let number: usize = line.rsplit(' ').next().unwrap().parse().unwrap();
        tally.disagreements.push(format!(
            "{line}: {}: {} {:?}",
            family.invariant,
            bodies[number],
            on_line("diagnostics", first_line + number)
        ));
    }
}

/// The arguments of `fails`. A variable that the counterexample leaves out does not matter to it.
fn inputs(example: &Value) -> String {
    let argument = |name: &str| example["arguments"][name].as_str().unwrap();
    let state = |record: &str| {
        let cap = argument(record).trim_start_matches("Rec {cap = ").trim_end_matches(", ..}");
        let fields = [("a", "0"), ("b", "0"), ("xs", "[]"), ("m", "Map.empty"), ("s", "Set.empty")];
        let fields = fields.map(|(field, default)| {
            example["before"][format!("{field} {record}")].as_str().unwrap_or(default)
        });
        format!("({cap}, {})", fields.join(", "))
    };
    let second =
        if argument("q") == "r" { "Nothing".to_owned() } else { format!("(Just {})", state("q")) };
    format!("{} {second} ({}) ({})", state("r"), argument("x"), argument("y"))
}
