//! The rows that run `interlock check` on generated programs.

use std::path::Path;

use anyhow::ensure;
use serde_json::Value;

use super::{Bench, MODULES, SHOP, TRANSACTIONS, shop};
use crate::generate::locks::{self, LastSeat};
use crate::generate::workspace;
use crate::measure::{Run, median_run, run};
use crate::table::{Goal, Line, count, time};

type Files = Vec<(String, String)>;

pub(super) fn cold(bench: &Bench) -> anyhow::Result<Vec<Line>> {
    let root = bench.write_module(&shop(TRANSACTIONS))?;
    let ours = median_run(7, || check(bench, &root))?;
    let proved = verified(&ours)?.iter().filter(|it| it["kind"] == "transaction").count();
    ensure!(proved == TRANSACTIONS, "{proved} transactions were verified");
    let peer = median_run(7, || run(&root, "ghc", &["-fno-code", SHOP]))?;
    ensure!(peer.output.status.success(), "GHC refuses the module");
    Ok(vec![Line {
        work: format!("A cold `check` of that module, with all {TRANSACTIONS} proofs"),
        ours: time(ours.seconds),
        peer: format!("`ghc -fno-code`, {}", time(peer.seconds)),
        goal: Goal::TimesFaster(1.0),
        ratio: peer.seconds / ours.seconds,
    }])
}

pub(super) fn scale(bench: &Bench) -> anyhow::Result<Vec<Line>> {
    let one = |path: &str, text| vec![(path.to_owned(), text)];
    let package = |size| workspace::package(size, &shop(TRANSACTIONS * size / MODULES));
    let table = |size, last_seat| one("table.mil", locks::in_mil(size, last_seat));
    let correct = |unit, size, generate: &dyn Fn(usize) -> Files| {
        tenfold(bench, unit, size, generate, |run| verified(run).map(drop))
    };
    let cycle = |size| table(size, LastSeat::HigherFirst);
    Ok(vec![
        correct("lines in one module", 10_000, &|it| one("Long.hs", workspace::long_module(it)))?,
        correct("transactions", TRANSACTIONS, &|it| one(SHOP, shop(it).text))?,
        correct("modules", MODULES / 10, &package)?,
        correct("locks in Haskell", 500, &|it| one("Table.hs", locks::in_haskell(it)))?,
        correct("locks in MIL", 50_000, &|it| table(it, LastSeat::LowerFirst))?,
        tenfold(bench, "locks on one cycle in MIL", 50_000, &cycle, has_cycle)?,
        correct("blocks in a chain in MIL", 10_000, &|it| one("a.mil", locks::chain_in_mil(it)))?,
    ])
}

fn tenfold(
    bench: &Bench,
    unit: &str,
    size: usize,
    generate: &dyn Fn(usize) -> Files,
    is_right: fn(&Run) -> anyhow::Result<()>,
) -> anyhow::Result<Line> {
    let measure = |size| {
        let root = bench.write(&format!("{size}-{}", unit.replace(' ', "-")), &generate(size))?;
        let run = median_run(3, || check(bench, &root))?;
        is_right(&run).map(|()| run)
    };
    let (small, large) = (measure(size)?, measure(10 * size)?);
    let figures = |run: &Run| format!("{}, {:.0} MB", time(run.seconds), run.megabytes);
    Ok(Line {
        work: format!("{} {unit}", count(10 * size)),
        ours: figures(&large),
        peer: format!("{}: {}", count(size), figures(&small)),
        goal: Goal::AtMostTimes(15.0),
        ratio: f64::max(large.seconds / small.seconds, large.megabytes / small.megabytes),
    })
}

fn check(bench: &Bench, root: &Path) -> anyhow::Result<Run> {
    run(root, &bench.interlock, &["check", "--format", "json"])
}

/// The obligations of a run that found nothing wrong, and gave up on nothing.
fn verified(run: &Run) -> anyhow::Result<Vec<Value>> {
    let report: Value = serde_json::from_slice(&run.output.stdout)?;
    let finding = &report["diagnostics"][0];
    ensure!(finding.is_null(), "a correct program has a finding: {finding}");
    let obligations = report["obligations"].as_array().cloned().unwrap_or_default();
    ensure!(obligations.iter().all(|it| it["verdict"] == "verified"), "a proof failed");
    Ok(obligations)
}

fn has_cycle(run: &Run) -> anyhow::Result<()> {
    let report: Value = serde_json::from_slice(&run.output.stdout)?;
    ensure!(report["diagnostics"][0]["code"] == "lock-order", "the cycle was missed");
    Ok(())
}
