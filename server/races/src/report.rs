//! The findings, in the user's names and at their places.

use base::{Code, Diagnostic, Severity, SourceFile};
use haskell::Program;
use haskell::ir::{DefId, Site};

use crate::gaps::{Gap, GapKind};
use crate::order::{Step, cycles, may_close_cycle};
use crate::summary::{Act, Halves, Race, RaceKind, Reentry, Stall};
use crate::trace::Limit;
use crate::verdicts::verdicts;

/// The races and deadlocks that stand in `file`, judged within the whole project.
pub fn diagnostics(program: Program<'_>, file: SourceFile) -> Vec<Diagnostic> {
    let Program { db, project } = program;
    let verdicts = verdicts(db, project, file);
    let mut diagnostics: Vec<_> = verdicts.races.iter().map(|it| race(program, it)).collect();
    diagnostics.extend(verdicts.reentries.iter().map(|it| reentry(program, it)));
    diagnostics.extend(verdicts.stalls.iter().map(|(at, it)| never_commits(program, *at, it)));
    diagnostics.extend(verdicts.gaps.iter().map(|it| gap(program, it)));
    diagnostics.extend(verdicts.panicked.iter().map(|&it| panicked(program, it)));
    if may_close_cycle(db, project, file) {
        let cycles = cycles(db, project).iter().filter(|it| it[0].halves.home().file(db) == file);
        diagnostics.extend(cycles.map(|it| cycle(program, it)));
    }
    diagnostics
}

/// The checks of `file` that a panic ended.
pub fn failures(Program { db, project }: Program<'_>, file: SourceFile) -> Vec<String> {
    let panicked = verdicts(db, project, file).panicked.iter();
    panicked.map(|it| format!("the race checks of `{}`", it.name(db))).collect()
}

fn panicked(program: Program<'_>, def: DefId) -> Diagnostic {
    let message =
        format!("a bug in Interlock stopped the race checks of `{}`", def.name(program.db));
    warning(program, Code::Unproven, Site::Definition(def), message)
        .with_help("please report it, with this file")
}

fn gap(program: Program<'_>, &Gap { site, limit, ref kind }: &Gap) -> Diagnostic {
    let function = site.owner().name(program.db);
    let limit = match limit {
        Limit::Calls(count) => format!("{count} nested calls"),
        Limit::Steps(count) => format!("{count} steps"),
        Limit::Accesses(count) => format!("{count} reads and writes"),
        Limit::Expressions(count) => format!("{count} expressions"),
    };
    let cause = match kind {
        GapKind::Stopped => "races: it".to_owned(),
        GapKind::UnderLock { callee, lock } => {
            format!(
                "deadlocks: it holds `{lock}` on the way to `{}`, which",
                callee.name(program.db)
            )
        }
        GapKind::AfterRead { callee, variable, .. } => {
            format!(
                "races: what it read of `{variable}` goes to `{}`, which",
                callee.name(program.db)
            )
        }
    };
    let message =
        format!("`{function}` is only partly checked for {cause} is past the limit of {limit}");
    let diagnostic = Diagnostic::new(Code::TooLarge, program.locate(site), message);
    Diagnostic { severity: Severity::Info, ..diagnostic }
        .with_note("each function that it calls is still checked on its own")
}

fn warning(program: Program<'_>, code: Code, site: Site, message: String) -> Diagnostic {
    Diagnostic {
        severity: Severity::Warning,
        ..Diagnostic::new(code, program.locate(site), message)
    }
}

/// Points at the first half, and at the primitives that lie in other functions.
fn with_halves(
    program: Program<'_>,
    mut diagnostic: Diagnostic,
    halves: Halves,
    first: &str,
    second: &str,
) -> Diagnostic {
    diagnostic = diagnostic.with_related(program.locate(halves.first.call), first);
    for (half, text) in [(halves.first, first), (halves.second, second)] {
        if half.primitive != half.call {
            let owner = half.primitive.owner().name(program.db);
            diagnostic = diagnostic
                .with_related(program.locate(half.primitive), format!("in `{owner}`, {text}"));
        }
    }
    diagnostic
}

fn race(program: Program<'_>, Race { halves, kind, variable, .. }: &Race) -> Diagnostic {
    let function = halves.home().name(program.db);
    let read = format!("`{variable}` is read here");
    let written = format!("`{variable}` is written here");
    let (code, message, note, help, first, second) = match kind {
        RaceKind::LostUpdate => (
            Code::LostUpdate,
            format!("`{function}` overwrites `{variable}` with a value computed from an earlier read of it"),
            format!("another thread can change `{variable}` between the read and the write, and that change is lost"),
            format!("read and write `{variable}` in one atomic step, computing the new value from the current one"),
            read,
            written,
        ),
        RaceKind::CheckThenAct(act) => {
            let (deed, danger, second) = match act {
                Act::Change => ("changes", "two threads can both pass the test, and then both make the change", written),
                Act::Insert => ("inserts into", "two threads can both find the key absent, and then both insert it", written),
                Act::Index => ("indexes into", "another thread can move the bound after the test", format!("`{variable}` is read again here")),
            };
            (
                Code::CheckThenAct,
                format!("`{function}` {deed} `{variable}` on the strength of a test made in an earlier step"),
                danger.to_owned(),
                format!("test `{variable}` in the same atomic step that acts on it"),
                format!("`{variable}` is read for the test here"),
                second,
            )
        }
        RaceKind::TornRead { earlier } => (
            Code::TornRead,
            format!("`{function}` combines separate reads of `{earlier}` and `{variable}`, which an invariant ties"),
            "a transaction can commit between the reads, so the two values need not satisfy the invariant".to_owned(),
            format!("read `{earlier}` and `{variable}` in one `atomically`"),
            format!("`{earlier}` is read here"),
            read,
        ),
    };
    let diagnostic =
        warning(program, code, halves.second.call, message).with_note(note).with_help(help);
    with_halves(program, diagnostic, *halves, &first, &second)
}

fn reentry(program: Program<'_>, &Reentry { halves, ref lock }: &Reentry) -> Diagnostic {
    let lock = &lock.name;
    let function = halves.home().name(program.db);
    let message = format!("`{function}` waits for `{lock}` while it holds `{lock}`");
    let diagnostic = warning(program, Code::LockReentry, halves.second.call, message)
        .with_note("the lock is not re-entrant, so the thread waits for itself")
        .with_help("use the value that the first acquisition gave, or release the lock first");
    with_halves(
        program,
        diagnostic,
        halves,
        &format!("`{lock}` is taken here"),
        &format!("`{lock}` is awaited here"),
    )
}

fn never_commits(
    program: Program<'_>,
    transaction: Site,
    &Stall { ref variable, look, write, .. }: &Stall,
) -> Diagnostic {
    let cause = match write {
        Some(_) => format!("it waits for what its own write to `{variable}` rules out"),
        None => format!("it waits on `{variable}`, which no other thread can reach yet"),
    };
    let mut diagnostic = warning(
        program,
        Code::NeverCommits,
        transaction,
        format!("this transaction never commits: {cause}"),
    )
    .with_note("other threads see nothing of a transaction until it commits")
    .with_help("commit first, and wait in a second transaction");
    if let Some(write) = write {
        diagnostic =
            diagnostic.with_related(program.locate(write), format!("`{variable}` is written here"));
    }
    diagnostic.with_related(program.locate(look), format!("the wait depends on `{variable}` here"))
}

fn cycle(program: Program<'_>, steps: &[Step]) -> Diagnostic {
    let taking = |Step { halves, outer, inner }: &Step| {
        format!("`{}` takes `{inner}` while it holds `{outer}`", halves.home().name(program.db))
    };
    let Step { halves, outer, inner } = &steps[0];
    let ring: Vec<_> =
        steps.iter().map(|it| &it.outer).chain([outer]).map(|it| format!("`{it}`")).collect();
    let message = format!("{}, which closes the cycle {}", taking(&steps[0]), ring.join(" ≺ "));
    let diagnostic = warning(program, Code::LockOrder, halves.second.call, message)
        .with_note(format!(
            "{} threads can each hold one of these locks and wait for the next",
            steps.len()
        ))
        .with_help("take these locks in one order everywhere");
    let diagnostic = with_halves(
        program,
        diagnostic,
        *halves,
        &format!("`{outer}` is taken here"),
        &format!("`{inner}` is taken here"),
    );
    steps[1..].iter().fold(diagnostic, |diagnostic, step| {
        diagnostic.with_related(program.locate(step.halves.second.call), taking(step))
    })
}
