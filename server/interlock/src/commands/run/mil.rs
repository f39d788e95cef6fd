//! Runs a MIL program on the abstract machine, and tells how it ended.

use std::io::{BufWriter, Write};
use std::ops::ControlFlow;

use anyhow::{Context, bail};
use base::Language;
use ide::LineIndex;
use mil::machine::{self, Ending, Event, Exploration, Machine, Step, Trouble};
use mil::program::Point;
use mil::source_map::SourceMap;

use super::Arguments;
use crate::commands::Status;
use crate::load::Workspace;
use crate::{report, terminal};

const RUN_STEPS: usize = 100_000;
const EXPLORE_STEPS: usize = 20_000_000;

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Status> {
    let path = arguments.path.display();
    let (workspace, file) = Workspace::load_one(&arguments.path, Language::Mil)?;
    let analysis = workspace.snapshot();
    let (executable, lowered) =
        analysis.with_db(|db| (mil::runnable(db, file), mil::lower(db, file)))?;
    let Some(executable) = executable else {
        report::show_obstacles(&workspace, file)?;
        bail!("cannot run {path}: it has errors of syntax or names");
    };
    let machine = Machine::new(executable, arguments.processors)
        .with_context(|| format!("cannot run {path}: it has no `main ()`"))?;
    let (text, lines) = (analysis.text(file), analysis.line_index(file)?);
    let narrator = Narrator { text, lines, source_map: &lowered.source_map };
    let play = if arguments.explore { Narrator::explore } else { Narrator::run };
    let (status, lines) = play(&narrator, machine, arguments);
    terminal::print(&terminal::harmless(&(lines.join("\n") + "\n")))?;
    Ok(status)
}

struct Narrator<'a> {
    text: &'a str,
    lines: &'a LineIndex,
    source_map: &'a SourceMap,
}

impl Narrator<'_> {
    fn run(&self, mut machine: Machine<'_>, arguments: &Arguments) -> (Status, Vec<String>) {
        let mut output = BufWriter::new(std::io::stdout().lock());
        let (mut count, mut leaks) = (0_usize, Vec::new());
        let mut observe = |machine: &Machine<'_>, step: Step, event: &Event| {
            count += 1;
            if let Event::Ended(locks) = event {
                leaks.extend(locks.iter().map(|&lock| Trouble::Leak { step, lock }));
            }
            if !arguments.trace {
                return ControlFlow::Continue(());
            }
            let line = self.step(step, &machine.describe_event(step.thread, event));
            writeln!(output, "{line}").map_or(ControlFlow::Break(()), ControlFlow::Continue)
        };
        let steps = arguments.steps.unwrap_or(RUN_STEPS);
        let ending = machine::run(&mut machine, arguments.seed, steps, &mut observe);
        _ = output.flush();

        let mut lines: Vec<_> =
            leaks.iter().flat_map(|leak| self.trouble(&machine, leak)).collect();
        match &ending {
            Ending::Halted => {
                lines.push(format!("halted after {count} steps"));
                lines.extend(machine.describe_heap().iter().map(|cell| format!("  {cell}")));
            }
            Ending::OutOfSteps => {
                lines.push(format!("out of steps after {count}; --steps gives more"))
            }
            Ending::Trouble(trouble) => lines.extend(self.trouble(&machine, trouble)),
        }
        let is_clean = leaks.is_empty() && !matches!(ending, Ending::Trouble(_));
        (if is_clean { Status::Clean } else { Status::Findings }, lines)
    }

    fn explore(&self, mut machine: Machine<'_>, arguments: &Arguments) -> (Status, Vec<String>) {
        let steps = arguments.steps.unwrap_or(EXPLORE_STEPS);
        match machine::explore(&machine, steps, &|_| true, &|| ()) {
            Exploration::Safe { states } => {
                let line = format!("no schedule goes wrong: all {states} states explored");
                (Status::Clean, vec![line])
            }
            Exploration::OutOfSteps { states } => {
                let line = format!("out of steps after {states} states; --steps gives more");
                (Status::Failed, vec![line])
            }
            Exploration::Found { schedule, trouble } => {
                let replay = |&step: &Step| match machine.step(step.thread) {
                    Ok(event) => self.step(step, &machine.describe_event(step.thread, &event)),
                    Err(_) => self.step(step, "cannot go on"),
                };
                let mut lines: Vec<_> = schedule.iter().map(replay).collect();
                lines.extend(self.trouble(&machine, &trouble));
                (Status::Findings, lines)
            }
        }
    }

    fn step(&self, Step { thread, at }: Step, effect: &str) -> String {
        let instruction = terminal::harmless(&self.text[self.source_map.instruction(at)]);
        format!("thread {thread:<2} line {:<3} {instruction:<36} -- {effect}", self.line(at))
    }

    fn trouble(&self, machine: &Machine<'_>, trouble: &Trouble) -> Vec<String> {
        let place = |step: &Step| format!("thread {} at line {}", step.thread, self.line(step.at));
        match trouble {
            Trouble::Deadlock(waits) => {
                let waits =
                    waits.iter().map(|wait| format!("  {wait} at line {}", self.line(wait.at)));
                std::iter::once("deadlocked".to_owned()).chain(waits).collect()
            }
            Trouble::Stuck { step, fault } => {
                vec![format!("stuck: {} {}", place(step), machine.describe_fault(fault))]
            }
            Trouble::Leak { step, lock } => {
                vec![format!("leak: {} ends holding `{}`", place(step), machine.lock_name(*lock))]
            }
        }
    }

    fn line(&self, point: Point) -> u32 {
        self.lines.line_col(self.source_map.instruction(point).start()).line + 1
    }
}
