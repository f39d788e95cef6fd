//! The rows that go through the language server.

use std::path::Path;
use std::time::Duration;

use anyhow::ensure;

use super::{Bench, MODULES, SHOP, TRANSACTIONS, ghci, lines_in, shop};
use crate::editor::Editor;
use crate::generate::transactions::{Module, Transaction};
use crate::generate::workspace;
use crate::measure::Samples;
use crate::table::{Goal, Line, count, time};

const RELOADS: usize = 11;
/// Between edits, as when a key is held down.
const PAUSE: Duration = Duration::from_millis(30);
const HOVERS: usize = 200;
const BETWEEN_HOVERS: Duration = Duration::from_millis(2);
const EDITS: usize = 10_000;
const COMPARED_EDITS: usize = 100;
/// What may be put down to noise.
const NO_GROWTH: Goal = Goal::AtMostTimes(1.1);

/// True, and beyond the prover, which spends its whole budget on it.
const HARD_LEMMA: &str = "
{- LEMMA \\xs ys -> length xs /= length ys || weave (back xs) (back ys) == back (weave ys xs) -}
back :: [Int] -> [Int]
back [] = []
back (x : xs) = back xs ++ [x]
weave :: [Int] -> [Int] -> [Int]
weave [] ys = ys
weave (x : xs) ys = x : weave ys xs
";

pub(super) fn edit(bench: &Bench) -> anyhow::Result<Vec<Line>> {
    let module = shop(TRANSACTIONS);
    let root = bench.write_module(&module)?;
    let ours = break_each(bench, &root, &module)?;
    let broken = |index| {
        let transaction = nth_transaction(&module, index);
        let fault = transaction.fault(index + 1);
        let mut lines: Vec<_> = module.text.split_inclusive('\n').collect();
        lines.insert(transaction.end, &fault);
        lines.concat()
    };
    let peer = ghci::reloads(&root.join(SHOP), &Vec::from_iter((0..RELOADS).map(broken)))?.median();
    let lines = count(module.text.lines().count());
    Ok(vec![Line {
        work: format!(
            "From an edit to its counterexample, in {lines} lines with {TRANSACTIONS} transactions"
        ),
        ours: latency(&ours),
        peer: format!("`:reload` in `ghci -fno-code`, median {}", time(peer)),
        goal: Goal::TimesFaster(20.0),
        ratio: peer / ours.p95(),
    }])
}

pub(super) fn edit_in_workspace(bench: &Bench) -> anyhow::Result<Vec<Line>> {
    let module = shop(TRANSACTIONS);
    let files = workspace::package(MODULES, &module);
    let large = break_each(bench, &bench.write("workspace", &files)?, &module)?;
    let small = break_each(bench, &bench.write_module(&module)?, &module)?;
    Ok(vec![Line {
        work: format!("The same edit in a workspace of {} lines", count(lines_in(&files))),
        ours: latency(&large),
        peer: format!("the module alone, {}", latency(&small)),
        goal: Goal::AtMostTimes(1.5),
        ratio: large.p95() / small.p95(),
    }])
}

pub(super) fn hover(bench: &Bench) -> anyhow::Result<Vec<Line>> {
    let module = shop(TRANSACTIONS);
    let mut editor = Editor::open(&bench.interlock, &bench.write_module(&module)?, SHOP)?;
    let end = module.text.lines().count();
    let lemma = |number: usize| HARD_LEMMA.replace("back", &format!("back{number}"));
    let lemma_lines = end..end + HARD_LEMMA.lines().count();
    editor.replace_lines(end..end, &lemma(0))?;
    editor.wait_for_proofs()?;
    let hover = |editor: &mut Editor, index| {
        std::thread::sleep(BETWEEN_HOVERS);
        let transaction = nth_transaction(&module, index);
        let (seconds, text) = editor.hover(transaction.line, transaction.column + 1)?;
        ensure!(text.contains("verified"), "a hover gave no verdict: {text:?}");
        Ok(seconds)
    };
    // The first hover over a transaction works out its text, so neither side is given that one.
    Samples::take(HOVERS, |index| hover(&mut editor, index))?;
    let idle = Samples::take(HOVERS, |index| hover(&mut editor, index))?;
    let (mut busy, mut lemmas) = (Vec::new(), 0);
    while busy.len() < HOVERS {
        if editor.has_every_verdict() {
            lemmas += 1;
            ensure!(lemmas < HOVERS / 10, "the hovers wait for the proof, or it is not hard");
            editor.replace_lines(lemma_lines.clone(), &lemma(lemmas))?;
            std::thread::sleep(PAUSE);
        }
        let seconds = hover(&mut editor, busy.len())?;
        busy.extend((!editor.has_every_verdict()).then_some(seconds));
    }
    let busy = Samples::of(busy);
    Ok(vec![Line {
        work: "A hover on a transaction, while a hard proof runs in its file".to_owned(),
        ours: latency(&busy),
        peer: format!("when idle, {}", latency(&idle)),
        goal: Goal::AtMostTimes(2.0),
        ratio: busy.p95() / idle.p95(),
    }])
}

pub(super) fn endurance(bench: &Bench) -> anyhow::Result<Vec<Line>> {
    let module = shop(TRANSACTIONS);
    let root = bench.write_module(&module)?;
    let mut editor = Editor::open(&bench.interlock, &root, SHOP)?;
    let (rounds, compared) = (EDITS / 2, COMPARED_EDITS / 2);
    let play = |editor: &mut Editor, round: usize| {
        break_and_mend(editor, nth_transaction(&module, round), round + 1, Duration::ZERO)
    };
    let mut sizes = Vec::new();
    for round in 0..rounds - compared {
        play(&mut editor, round)?;
        sizes.extend(((round + 1) % compared == 0).then(|| editor.megabytes()));
    }
    // The machine's speed drifts over minutes, so a new server takes turns with the old one.
    let mut fresh = Editor::open(&bench.interlock, &root, SHOP)?;
    let (mut first, mut last) = (Vec::new(), Vec::new());
    for round in rounds - compared..rounds {
        first.push(play(&mut fresh, round)?);
        last.push(play(&mut editor, round)?);
    }
    // Pages that two servers share would count half.
    drop(fresh);
    sizes.push(editor.megabytes());
    let [first, last] = [first, last].map(|it| Samples::of(it).median());
    let (early, halfway, late) = (sizes[0], sizes[sizes.len() / 2 - 1], sizes[sizes.len() - 1]);
    Ok(vec![
        Line {
            work: format!("Latency of the last {COMPARED_EDITS} of {} edits", count(EDITS)),
            ours: format!("median {}", time(last)),
            peer: format!("the first {COMPARED_EDITS} of a new server, median {}", time(first)),
            goal: NO_GROWTH,
            ratio: last / first,
        },
        Line {
            work: format!("Memory after {} edits, solvers included", count(EDITS)),
            ours: format!("{late:.0} MB; halfway, {halfway:.0} MB"),
            peer: format!("after {COMPARED_EDITS}, {early:.0} MB"),
            goal: NO_GROWTH,
            ratio: late / early,
        },
    ])
}

fn break_each(bench: &Bench, root: &Path, module: &Module) -> anyhow::Result<Samples> {
    let mut editor = Editor::open(&bench.interlock, root, SHOP)?;
    Samples::take(module.transactions.len(), |index| {
        break_and_mend(&mut editor, nth_transaction(module, index), index + 1, PAUSE)
    })
}

/// Two edits. It gives the seconds from the first to its counterexample.
fn break_and_mend(
    editor: &mut Editor,
    transaction: &Transaction,
    amount: usize,
    pause: Duration,
) -> anyhow::Result<f64> {
    let end = transaction.end;
    std::thread::sleep(pause);
    let sent = editor.replace_lines(end..end, &transaction.fault(amount))?;
    let shown = editor.wait_for_counterexample(transaction.line)?;
    editor.wait_for_proofs()?;
    editor.replace_lines(end..end + 1, "")?;
    editor.wait_for_proofs()?;
    Ok((shown - sent).as_secs_f64())
}

/// Jumps about the module, and comes to each transaction in the end.
fn nth_transaction(module: &Module, index: usize) -> &Transaction {
    const STRIDE: usize = 67;
    &module.transactions[index * STRIDE % module.transactions.len()]
}

fn latency(samples: &Samples) -> String {
    format!("p95 {}, median {}", time(samples.p95()), time(samples.median()))
}
