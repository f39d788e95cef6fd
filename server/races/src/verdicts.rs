//! Which facts stand. A caller's summary knows more than its callee's: the locks that it holds, the
//! variables that it made, the threads that it forks. So a fact of a function stands only where
//! some caller has not judged it, or where there is no caller.

use std::ffi::OsStr;

use haskell::ir::{DefId, Site};
use haskell::{Program, Project};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Database;

use crate::relevance::{Relevant, relevant};
use crate::summary::{Class, Exposure, Fault, Halves, Nesting, Race, RaceKind, Summary, summary};
use crate::trace::Polarity;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Verdicts {
    pub(crate) races: Vec<Race>,
    pub(crate) faults: Vec<Fault>,
    /// Each with the function whose summary has it.
    pub(crate) nestings: Vec<(DefId, Nesting)>,
}

#[salsa::tracked]
pub(crate) fn verdicts(db: &dyn Database, project: Project) -> Verdicts {
    let relevant = relevant(db, project);
    let summaries = relevant.functions.iter().map(|&def| (def, summary(db, project, def)));
    let judge = Judge::new(Program { db, project }, relevant, summaries.collect());
    let mut verdicts = Verdicts::default();
    let mut reported = FxHashSet::default();
    for &def in &relevant.functions {
        let summary = judge.summaries[&def];
        for race in &summary.races {
            if judge.stands(def, race.halves)
                && (race.exposure != Exposure::Presumed || judge.presumes_threads(def, race))
                && let Some(race) = judge.exposed(race)
                && reported.insert(race.halves.second.call)
            {
                verdicts.races.push(race.clone());
            }
        }
        for fault in &summary.faults {
            let site = match fault {
                Fault::Reentry { lock, .. } if !judge.is_lock(&lock.class, lock.polarity) => {
                    continue;
                }
                Fault::Reentry { halves, .. } => halves.second.call,
                Fault::NeverCommits { transaction, .. } => *transaction,
            };
            if reported.insert(site) {
                verdicts.faults.push(fault.clone());
            }
        }
        let nestings = summary.nestings.iter().filter(|it| {
            judge.stands(def, it.halves)
                && [&it.outer, &it.inner].iter().all(|it| judge.is_lock(&it.class, it.polarity))
        });
        verdicts.nestings.extend(nestings.map(|it| (def, it.clone())));
    }
    verdicts
}

struct Judge<'db> {
    program: Program<'db>,
    relevant: &'db Relevant,
    summaries: FxHashMap<DefId, &'db Summary>,
    /// For each function that is reached from one with no caller.
    callers: FxHashMap<DefId, Vec<DefId>>,
    writes: FxHashMap<&'db Class, FxHashSet<Site>>,
    locked_by_taking: FxHashSet<&'db Class>,
}

impl<'db> Judge<'db> {
    fn new(
        program: Program<'db>,
        relevant: &'db Relevant,
        summaries: FxHashMap<DefId, &'db Summary>,
    ) -> Self {
        let mut writes = FxHashMap::<_, FxHashSet<_>>::default();
        let mut locked_by_taking = FxHashSet::default();
        for summary in summaries.values() {
            for (class, site) in &summary.writes {
                writes.entry(class).or_default().insert(*site);
            }
            let locks = summary.locks.iter().filter(|it| it.polarity == Polarity::Take);
            locked_by_taking.extend(locks.filter_map(|it| it.class.as_ref()));
        }
        Judge {
            program,
            relevant,
            callers: callers(program, relevant),
            summaries,
            writes,
            locked_by_taking,
        }
    }

    fn stands(&self, def: DefId, halves: Halves) -> bool {
        let has_judged = |caller: &DefId| {
            let summary = self.summaries[caller];
            summary.judged.contains(&halves) || summary.seen_through.contains(&def)
        };
        self.callers.get(&def).is_none_or(|callers| !callers.iter().all(has_judged))
    }

    /// What nothing calls may run in many threads. Where callers exist but did not see this far,
    /// they may hold a lock or own the variable, and only a lost update is worth the doubt.
    fn presumes_threads(&self, def: DefId, race: &Race) -> bool {
        let is_test = || def.file(self.program.db).path(self.program.db).iter().any(is_test_folder);
        !self.relevant.dispatched.contains(&def)
            && (!self.callers.contains_key(&def)
                || (race.kind == RaceKind::LostUpdate && !is_test()))
    }

    /// The race in the words of the function where it stands, if it can happen.
    fn exposed<'race>(&'race self, race: &'race Race) -> Option<&'race Race> {
        let home = self.summaries.get(&race.halves.home());
        let at_home =
            home.and_then(|it| it.races.iter().find(|it| it.halves == race.halves)).unwrap_or(race);
        let is_exposed = match &race.exposure {
            Exposure::Locked | Exposure::Private => false,
            Exposure::ToOtherWriters(class, own) => {
                self.writes.get(class).is_some_and(|all| all.iter().any(|it| !own.contains(it)))
            }
            Exposure::Presumed | Exposure::Exposed => true,
        };
        (is_exposed && at_home.exposure != Exposure::Locked).then_some(at_home)
    }

    /// A put acquires only a variable that nothing locks by taking it.
    fn is_lock(&self, class: &Option<Class>, polarity: Polarity) -> bool {
        polarity == Polarity::Take
            || class.as_ref().is_none_or(|it| !self.locked_by_taking.contains(it))
    }
}

/// A test says nothing of how the users of a library call it, so it is no caller of one.
fn callers(program: Program<'_>, relevant: &Relevant) -> FxHashMap<DefId, Vec<DefId>> {
    let is_test_of = |caller: DefId, callee: DefId| {
        let [ours, theirs] = [caller, callee].map(|it| it.file(program.db).path(program.db).iter());
        let shared = ours.clone().zip(theirs).take_while(|(a, b)| a == b).count();
        ours.skip(shared).any(is_test_folder)
    };
    let mut callees = FxHashMap::<_, Vec<_>>::default();
    let (mut pending, mut callers) = (Vec::new(), FxHashMap::default());
    for (&def, all) in &relevant.callers {
        let real: Vec<_> = all.iter().copied().filter(|&it| !is_test_of(it, def)).collect();
        real.iter().for_each(|&caller| callees.entry(caller).or_default().push(def));
        if real.is_empty() {
            pending.push(def);
        } else {
            callers.insert(def, real);
        }
    }
    // Functions that only call one another must not each leave the verdict to the others.
    let mut reached = FxHashSet::default();
    while let Some(def) = pending.pop() {
        if reached.insert(def) {
            pending.extend(callees.get(&def).into_iter().flatten());
        }
    }
    callers.retain(|def, _| reached.contains(def));
    callers
}

fn is_test_folder(name: &OsStr) -> bool {
    ["test", "tests", "bench", "benchmarks"].iter().any(|it| name == *it)
}
