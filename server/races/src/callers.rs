//! Who uses a function or a module. It is asked only where a finding may depend on the answer.

use std::ffi::OsStr;

use base::SourceFile;
use haskell::ir::{DefId, Namespace};
use haskell::{Program, Project};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Database;

use crate::mentions::{Lead, Mentions};
use crate::relevance::reach;
use crate::words::{Word, all_words, words};

/// The files that spell the name of one of this file's relevant functions.
#[salsa::tracked]
fn naming_files(db: &dyn Database, project: Project, file: SourceFile) -> Vec<SourceFile> {
    let program = Program { db, project };
    let functions = reach(db, project, file).functions.iter();
    let exported = functions.filter(|&&it| it.name(db) != "main" && program.is_exported(it));
    let names: Vec<_> = exported.map(|it| Word::of(it.name(db))).collect();
    if names.is_empty() {
        return vec![file];
    }
    let naming = all_words(db, project)
        .iter()
        .filter(|(other, words)| *other == file || names.iter().any(|&it| words.contains(it)));
    naming.map(|it| it.0).collect()
}

/// What the relevant functions of a file mention.
#[salsa::tracked]
fn mentions(db: &dyn Database, project: Project, file: SourceFile) -> Mentions {
    let mut mentions = Mentions::default();
    for &caller in &reach(db, project, file).functions {
        mentions.add(caller, Lead::all(Program { db, project }, caller));
    }
    mentions
}

/// The relevant functions that mention `def`, or its class's method if it is an instance's.
#[salsa::tracked]
pub(crate) fn users(db: &dyn Database, project: Project, def: DefId) -> Vec<DefId> {
    let (name, mut users) = (def.name(db), Vec::new());
    for &file in naming_files(db, project, def.file(db)) {
        if words(db, project, file).contains(Word::of(name)) {
            let mentions = mentions(db, project, file);
            users.extend(match def.namespace(db) {
                Namespace::Value => mentions.callers(def),
                _ => mentions.method_callers(name),
            });
        }
    }
    users
}

/// Whether it is an instance's method that the project calls through its class.
pub(crate) fn is_dispatched(Program { db, project }: Program<'_>, def: DefId) -> bool {
    def.namespace(db) != Namespace::Value && !users(db, project, def).is_empty()
}

/// The callers to which a function can leave a verdict.
#[salsa::tracked]
pub(crate) fn callers(db: &dyn Database, project: Project, def: DefId) -> Vec<DefId> {
    let program = Program { db, project };
    // Functions that only call one another must not each leave the verdict to the others.
    let (mut pending, mut seen) = (vec![def], FxHashSet::default());
    while let Some(next) = pending.pop() {
        let above = direct_callers(program, next);
        if above.is_empty() {
            return direct_callers(program, def);
        }
        pending.extend(above.into_iter().filter(|&it| seen.insert(it)));
    }
    Vec::new()
}

/// A test says nothing of how the users of a library call it, so it is no caller of one.
fn direct_callers(Program { db, project }: Program<'_>, callee: DefId) -> Vec<DefId> {
    if callee.namespace(db) != Namespace::Value {
        return Vec::new();
    }
    let is_test_of_callee = |caller: DefId| {
        let [ours, theirs] = [caller, callee].map(|it| it.file(db).path(db).iter());
        let shared = ours.clone().zip(theirs).take_while(|(a, b)| a == b).count();
        ours.skip(shared).any(is_test_folder)
    };
    users(db, project, callee).iter().copied().filter(|&it| !is_test_of_callee(it)).collect()
}

pub(crate) fn is_test_folder(name: &OsStr) -> bool {
    ["test", "tests", "bench", "benchmarks"].iter().any(|it| name == *it)
}

#[salsa::tracked]
fn importers(db: &dyn Database, project: Project) -> FxHashMap<SourceFile, Vec<SourceFile>> {
    let program = Program { db, project };
    let mut importers = FxHashMap::<_, Vec<_>>::default();
    for &file in program.modules() {
        program.imports(file).iter().for_each(|&it| importers.entry(it).or_default().push(file));
    }
    importers
}

/// The file and those that import it, directly or not: all that can use what it declares.
#[salsa::tracked]
pub(crate) fn dependents(db: &dyn Database, project: Project, file: SourceFile) -> Vec<SourceFile> {
    let importers = importers(db, project);
    let (mut files, mut seen, mut next) = (vec![file], FxHashSet::from_iter([file]), 0);
    while let Some(file) = files.get(next) {
        files.extend(importers.get(file).into_iter().flatten().filter(|&&it| seen.insert(it)));
        next += 1;
    }
    files
}
