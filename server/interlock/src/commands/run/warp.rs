//! Runs a file's transactions on real threads, and tells what the conflicts cost.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, bail, ensure};
use base::Language;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use warp::program::Type;
use warp::runtime::{Counters, Store, Strategy};
use warp::{Argument, Datum, NeverEnds, Procedure};

use super::Arguments;
use crate::commands::Status;
use crate::load::Workspace;
use crate::{report, terminal};

const MAX_THREADS: usize = 256;
/// How many entries of the final map are printed.
const SHOWN_ENTRIES: usize = 16;

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "For .warp files")]
pub(super) struct Options {
    /// How many threads run the instances [default: 4]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// How many instances run in all, of each method in turn [default: 1000]
    #[arg(long, value_name = "N")]
    instances: Option<usize>,
    /// How many different keys the arguments are drawn from [default: 2]
    #[arg(long, value_name = "N")]
    keys: Option<NonZeroUsize>,
    /// How instances are kept apart [default: corrective]
    #[arg(long, value_parser = strategies())]
    strategy: Option<Strategy>,
}

fn strategies() -> impl TypedValueParser<Value = Strategy> {
    PossibleValuesParser::new(Strategy::ALL.map(Strategy::name)).try_map(|name| {
        Strategy::ALL.into_iter().find(|it| it.name() == name).ok_or("no such strategy")
    })
}

/// How many instances of each method ended in each way.
type Tally = BTreeMap<(usize, &'static str), usize>;

const NEVER_ENDS: &str = "did not end and were given up";

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Status> {
    let (path, options) = (arguments.path.display(), &arguments.warp);
    let threads = options.threads.map_or(4, NonZeroUsize::get);
    ensure!(threads <= MAX_THREADS, "--threads may be at most {MAX_THREADS}");
    let (workspace, file) = Workspace::load_one(&arguments.path, Language::Warp)?;
    let Some(methods) = workspace.snapshot().with_db(|db| warp::runnable(db, file))? else {
        report::show_obstacles(&workspace, file)?;
        bail!("cannot run {path}: it has errors");
    };
    ensure!(!methods.is_empty(), "cannot run {path}: it has no method");
    let strategy = options.strategy.unwrap_or(Strategy::Corrective);
    let workload = Workload {
        procedures: methods.into_iter().map(Procedure::new).collect(),
        store: Store::new(strategy),
        instances: options.instances.unwrap_or(1000),
        keys: options.keys.map_or(2, NonZeroUsize::get),
        seed: arguments.seed,
        next: AtomicUsize::new(0),
    };
    let tally = workload.run(threads)?;
    let heading = format!(
        "{} instances on {threads} threads, strategy {}",
        workload.instances,
        strategy.name()
    );
    let summary = workload.summary(&tally).join("\n");
    terminal::print(&terminal::harmless(&format!("{heading}\n{summary}\n")))?;
    Ok(if tally.keys().any(|it| it.1 == NEVER_ENDS) { Status::Findings } else { Status::Clean })
}

/// A value is its instance's number and its own among that instance's values.
struct Workload {
    procedures: Vec<Procedure>,
    store: Store<usize, (usize, usize)>,
    instances: usize,
    keys: usize,
    seed: u64,
    next: AtomicUsize,
}

impl Workload {
    fn run(&self, threads: usize) -> anyhow::Result<Tally> {
        let start = Barrier::new(threads);
        let work = || {
            start.wait();
            self.work()
        };
        std::thread::scope(|scope| {
            let mut total = Tally::new();
            for worker in Vec::from_iter((0..threads).map(|_| scope.spawn(work))) {
                for (ending, count) in worker.join().ok().context("a thread panicked")?? {
                    *total.entry(ending).or_default() += count;
                }
            }
            Ok(total)
        })
    }

    fn work(&self) -> anyhow::Result<Tally> {
        let mut tally = Tally::new();
        let claims = std::iter::repeat_with(|| self.next.fetch_add(1, Ordering::Relaxed));
        for instance in claims.take_while(|&it| it < self.instances) {
            let mut random = fastrand::Rng::with_seed(self.seed.rotate_left(32) ^ instance as u64);
            let method = instance % self.procedures.len();
            let parameters = &self.procedures[method].method().parameters;
            let arguments = parameters.iter().enumerate().map(|(at, it)| match it.ty {
                Type::Key => Argument::Key(random.usize(..self.keys)),
                Type::Flag => Argument::Flag(random.bool()),
                Type::Value => Argument::Value((instance, at)),
            });
            let mut made = parameters.len();
            let construct = |_| {
                made += 1;
                (instance, made)
            };
            let ending =
                match self.store.run(&mut self.procedures[method].call(arguments, construct)?) {
                    Ok(_) if self.procedures[method].method().result.is_none() => "ended",
                    Ok(Datum::Null) => "returned null",
                    Ok(Datum::Flag(true)) => "returned true",
                    Ok(Datum::Flag(false)) => "returned false",
                    Ok(Datum::Key(_)) => "returned a key",
                    Ok(Datum::Value(_)) => "returned a value",
                    Err(NeverEnds) => NEVER_ENDS,
                };
            *tally.entry((method, ending)).or_default() += 1;
        }
        Ok(tally)
    }

    fn summary(self, tally: &Tally) -> Vec<String> {
        let name = |method: usize| &self.procedures[method % self.procedures.len()].method().name;
        let mut lines: Vec<_> = (tally.iter())
            .map(|(&(method, ending), count)| format!("  {}: {count} {ending}", name(method)))
            .collect();
        let Counters { corrections, late_values, retries } = self.store.counters();
        lines.push(format!(
            "corrections: {corrections}, late values: {late_values}, retries: {retries}"
        ));
        let entries: BTreeMap<_, _> = self.store.into_entries().collect();
        lines.push(format!("keys in the final map: {}", entries.len()));
        for (key, &(instance, _)) in entries.iter().take(SHOWN_ENTRIES) {
            lines.push(format!("  key {key} -> a value of {}#{}", name(instance), instance + 1));
        }
        lines
    }
}
