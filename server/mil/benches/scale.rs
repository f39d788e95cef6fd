//! Checks large generated programs: `cargo bench -p interlock-mil`.
//!
//! Each measurement is a process of its own, so that its peak memory is its own too. It covers
//! everything from the text to the findings, the search for a schedule included.

use std::fmt::Write;
use std::process::Command;
use std::time::Instant;

use base::{SourceFile, Verdict};

const SIZES: [usize; 3] = [5_000, 50_000, 500_000];
const REPEATS: usize = 3;

const PHILOSOPHER: &str = "
left forall[l,m].(r1: <l>^l, r2: <m>^m) {
  r3 := testSetLock r1
  if r3 = 0 jump right[l,m]
  jump left[l,m]
}
right forall[l,m].(r1: <l>^l, r2: <m>^m) requires {l} {
  r3 := testSetLock r2
  if r3 = 0 jump eat[l,m]
  jump right[l,m]
}
eat forall[l,m].(r1: <l>^l, r2: <m>^m) requires {l,m} {
  unlock r1; unlock r2
  jump left[l,m]
}
";

fn main() {
    let arguments: Vec<_> = std::env::args().collect();
    if let [_, shape, size] = &arguments[..]
        && let Ok(size) = size.parse()
    {
        return measure(shape, size);
    }
    println!("{:<10}{:>9}{:>10}{:>10}{:>10}", "program", "size", "wall s", "CPU s", "peak MB");
    for shape in ["ordered", "cyclic", "chain"] {
        for size in SIZES {
            let run = |_| {
                let output =
                    Command::new(&arguments[0]).args([shape, &size.to_string()]).output().unwrap();
                assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
                let figures = String::from_utf8(output.stdout).unwrap();
                figures.split_whitespace().map(|it| it.parse().unwrap()).collect::<Vec<f64>>()
            };
            let runs: Vec<_> = (0..REPEATS).map(run).collect();
            let [wall, cpu, peak] =
                [0, 1, 2].map(|at| runs.iter().map(|it| it[at]).fold(f64::NAN, f64::min));
            println!("{shape:<10}{size:>9}{wall:>10.3}{cpu:>10.3}{peak:>10.0}");
        }
    }
}

fn measure(shape: &str, size: usize) {
    let (text, verdict) = match shape {
        "ordered" => (philosophers(size, (0, size - 1)), Verdict::Verified),
        "cyclic" => (philosophers(size, (size - 1, 0)), Verdict::Violated),
        _ => (chain(size), Verdict::Verified),
    };
    let db = salsa::DatabaseImpl::new();
    let file = SourceFile::new(&db, "/bench.mil".into(), text.into());
    let (start, cpu_before) = (Instant::now(), cpu_seconds());
    let findings = interlock_mil::findings_with_schedules(&db, file);
    let (wall, cpu) = (start.elapsed().as_secs_f64(), cpu_seconds() - cpu_before);
    assert_eq!(findings.obligations[0].verdict, verdict);
    println!("{wall} {cpu} {}", process_figure("status", "VmHWM:") / 1024.0);
    std::mem::forget(db);
}

fn philosophers(count: usize, last: (usize, usize)) -> String {
    let mut text = String::from("main () {\n");
    for fork in 0..count {
        _ = writeln!(text, "  f{fork}, r{} := newLock", fork + 4);
    }
    for (left, right) in (1..count).map(|fork| (fork - 1, fork)).chain([last]) {
        _ = writeln!(
            text,
            "  r1 := r{}; r2 := r{}; fork left[f{left},f{right}]",
            left + 4,
            right + 4
        );
    }
    text + "  done\n}" + PHILOSOPHER
}

/// The order that the last block needs must travel back through all the others.
fn chain(length: usize) -> String {
    let mut text =
        String::from("main () {\n  a, r1 := newLock; b, r2 := newLock\n  jump b0[a,b]\n}\n");
    for link in 0..length {
        let next = if link + 1 == length { "left".to_owned() } else { format!("b{}", link + 1) };
        _ = writeln!(text, "b{link} forall[l,m].(r1: <l>^l, r2: <m>^m) {{\n  jump {next}[l,m]\n}}");
    }
    text + PHILOSOPHER
}

fn cpu_seconds() -> f64 {
    process_figure("schedstat", "") / 1e9
}

/// The number after `key` in one of Linux's files about this process; elsewhere, not a number.
fn process_figure(file: &str, key: &str) -> f64 {
    let text = std::fs::read_to_string(format!("/proc/self/{file}")).unwrap_or_default();
    let figure =
        text.split_once(key).and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
    figure.unwrap_or(f64::NAN)
}
