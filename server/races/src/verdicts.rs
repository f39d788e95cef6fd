//! Which facts stand in a file. A caller's summary knows more than its callee's: the locks that it
//! holds, the variables that it made, the threads that it forks. So a fact of a function stands
//! only where some caller has not judged it, or where there is no caller.

use base::SourceFile;
use haskell::ir::{DefId, Site};
use haskell::{Program, Project};
use rustc_hash::FxHashSet;
use salsa::Database;

use crate::callers::{callers, dependents, is_dispatched, is_test_folder, users};
use crate::gaps::Gap;
use crate::relevance::reach;
use crate::summary::*;
use crate::trace::Polarity;
use crate::vocabulary::Effect;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Verdicts {
    pub(crate) races: Vec<Race>,
    pub(crate) reentries: Vec<Reentry>,
    /// Each with its place in this file.
    pub(crate) stalls: Vec<(Site, Stall)>,
    /// At most one for each function.
    pub(crate) gaps: Vec<Gap>,
    pub(crate) panicked: Vec<DefId>,
}

#[salsa::tracked]
pub(crate) fn verdicts(db: &dyn Database, project: Project, file: SourceFile) -> Verdicts {
    let program = Program { db, project };
    let is_here = |halves: Halves| halves.home().file(db) == file;
    let (mut verdicts, mut reported) = (Verdicts::default(), FxHashSet::default());
    for &def in witnesses(db, project, file) {
        let summary = summary(db, project, def);
        for race in summary.races.iter().filter(|it| is_here(it.halves)) {
            if let Some(at_home) = exposed(program, def, race)
                && reported.insert(race.halves.second.call)
            {
                verdicts.races.push(at_home.clone());
            }
        }
        for reentry in summary.reentries.iter().filter(|it| is_here(it.halves)) {
            if is_lock(program, &reentry.lock) && reported.insert(reentry.halves.second.call) {
                verdicts.reentries.push(reentry.clone());
            }
        }
        if def.file(db) == file {
            for stall in &summary.stalls {
                let site = place_of_stall(program, file, stall).filter(|&it| reported.insert(it));
                verdicts.stalls.extend(site.map(|it| (it, stall.clone())));
            }
            verdicts.panicked.extend(summary.has_panicked.then_some(def));
            verdicts.gaps.extend(summary.gaps.iter().find(|it| it.matters(program)).cloned());
        }
    }
    verdicts
}

/// The file's functions, and the callers that can decide what those leave open.
#[salsa::tracked]
pub(crate) fn witnesses(db: &dyn Database, project: Project, file: SourceFile) -> Vec<DefId> {
    with_users(Program { db, project }, file, |summary| {
        summary.open.iter().any(|it| it.file(db) == file)
    })
}

/// The nestings that stand in `file`, each with the function whose summary has it.
#[salsa::tracked]
pub(crate) fn nestings(
    db: &dyn Database,
    project: Project,
    file: SourceFile,
) -> Vec<(DefId, Nesting)> {
    let program = Program { db, project };
    let is_here = |halves: &Halves| halves.home().file(db) == file;
    let mut standing = Vec::new();
    for def in with_users(program, file, |summary| summary.judged.iter().any(is_here)) {
        let nestings = summary(db, project, def).nestings.iter().filter(|it| {
            is_here(&it.halves)
                && stands(program, def, it.halves)
                && is_lock(program, &it.outer)
                && is_lock(program, &it.inner)
        });
        standing.extend(nestings.map(|it| (def, it.clone())));
    }
    standing
}

/// The relevant functions of `file`, and upwards the users of each whose summary `passes_on`.
fn with_users(
    Program { db, project }: Program<'_>,
    file: SourceFile,
    passes_on: impl Fn(&Summary) -> bool,
) -> Vec<DefId> {
    let mut found = reach(db, project, file).functions.clone();
    let (mut seen, mut next) = (FxHashSet::from_iter(found.iter().copied()), 0);
    while let Some(&def) = found.get(next) {
        if passes_on(summary(db, project, def)) {
            found.extend(users(db, project, def).iter().filter(|&&it| seen.insert(it)));
        }
        next += 1;
    }
    found
}

/// The last call in `file` on the way to the transaction, unless a callee elsewhere has the fault.
fn place_of_stall(program: Program<'_>, file: SourceFile, stall: &Stall) -> Option<Site> {
    let Program { db, project } = program;
    let last = stall.trail.iter().rposition(|it| it.owner().file(db) == file)?;
    let mut theirs = stall.trail[last + 1..].iter().map(|it| summary(db, project, it.owner()));
    let is_theirs = theirs.any(|it| it.stalls.iter().any(|it| it.look == stall.look));
    (!is_theirs).then_some(stall.trail[last])
}

fn stands(Program { db, project }: Program<'_>, def: DefId, halves: Halves) -> bool {
    let has_judged = |&caller: &DefId| {
        let summary = summary(db, project, caller);
        summary.judged.contains(&halves) || summary.seen_through.contains(&def)
    };
    let callers = callers(db, project, def);
    callers.is_empty() || !callers.iter().all(has_judged)
}

/// What nothing calls may run in many threads. Where callers exist but did not see this far, they
/// may hold a lock or own the variable, and only a loss of data is worth the doubt.
fn presumes_threads(program: Program<'_>, def: DefId, race: &Race) -> bool {
    let Program { db, project } = program;
    let is_test = || program.path_in_package(def.file(db)).iter().any(is_test_folder);
    let above = callers(db, project, def);
    let loses_data = match race.kind {
        RaceKind::LostUpdate => true,
        // A table that is filled from one place, but for a wrapper, is most often that thread's own.
        RaceKind::CheckThenAct(Act::Insert) => match above[..] {
            [wrapper] => callers(db, project, wrapper).len() > 1,
            _ => true,
        },
        _ => false,
    };
    !is_dispatched(program, def) && (above.is_empty() || (loses_data && !is_test()))
}

/// A race of `def` in the words of the function where it stands, if it can happen.
fn exposed<'db>(program: Program<'db>, def: DefId, race: &'db Race) -> Option<&'db Race> {
    let Program { db, project } = program;
    let home = summary(db, project, race.halves.home());
    let at_home = home.races.iter().find(|it| it.halves == race.halves).unwrap_or(race);
    let stands = || at_home.exposure != Exposure::Locked && stands(program, def, race.halves);
    let is_exposed = match &race.exposure {
        Exposure::Locked | Exposure::Private | Exposure::Unseen => false,
        Exposure::ToOtherWriters(class, own) => {
            let mut writes = users_of(program, class, Effect::Variables).flat_map(|it| &it.writes);
            stands() && writes.any(|(theirs, site)| theirs == class && !own.contains(site))
        }
        Exposure::Presumed => stands() && presumes_threads(program, def, race),
        Exposure::Exposed => stands(),
    };
    is_exposed.then_some(at_home)
}

/// A put acquires only a variable that nothing locks by taking it.
fn is_lock(program: Program<'_>, lock: &Lock) -> bool {
    lock.polarity == Polarity::Take
        || lock.class.as_ref().is_none_or(|class| {
            let mut locks = users_of(program, class, Effect::Locks).flat_map(|it| &it.locks);
            !locks.any(|it| it.polarity == Polarity::Take && it.class.as_ref() == Some(class))
        })
}

/// The summaries that can have this effect on a class of variables. Each is made when it is reached.
pub(crate) fn users_of<'db>(
    program: Program<'db>,
    class: &Class,
    effect: Effect,
) -> impl Iterator<Item = &'db Summary> + use<'db> {
    let Program { db, project } = program;
    files_that_see(program, class).iter().flat_map(move |&file| {
        let reach = reach(db, project, file);
        let functions = reach.functions.iter().filter(move |it| reach.effects[it] >= effect);
        functions.map(move |&def| summary(db, project, def))
    })
}

pub(crate) fn files_that_see<'db>(program: Program<'db>, class: &Class) -> &'db [SourceFile] {
    let Program { db, project } = program;
    let declared = match class {
        Class::Global(def) => Some(def.file(db)),
        Class::Field { owner, .. } => owner.map(|it| it.file(db)),
    };
    declared.map_or_else(|| program.modules(), |it| dependents(db, project, it))
}
