//! The proofs that the findings of a file wait for, so that they can be run one by one.

use base::{SourceFile, TextSize};
use haskell::Program;
use haskell::ir::{DefId, Namespace, Site};
use rustc_hash::FxHashSet;

use crate::Verifier;
use crate::decide::{Conclusion, Report};
use crate::explore::Problem;
use crate::project::{
    all_callers, annotations, imports_transitively, modules_that_reach, roots, roots_that_reach,
};
use crate::reports::{function_report, initial_report, lemma_report};

/// The work on one function, lemma or invariant of top-level variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Proof {
    subject: Subject,
    pub(crate) def: DefId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Subject {
    Function,
    Lemma,
    InitialState,
}

impl Proof {
    /// Its result is remembered, so that the findings need not wait for it.
    pub fn run(self, db: &dyn salsa::Database, verifier: Verifier) {
        self.report(db, verifier);
    }

    fn file(self, db: &dyn salsa::Database) -> SourceFile {
        self.def.file(db)
    }

    pub(crate) fn report(self, db: &dyn salsa::Database, verifier: Verifier) -> &Report {
        match self.subject {
            Subject::Function => function_report(db, verifier, self.def),
            Subject::Lemma => lemma_report(db, verifier, self.def),
            Subject::InitialState => initial_report(db, verifier, self.def),
        }
    }

    pub(crate) fn function(self) -> Option<DefId> {
        (self.subject == Subject::Function).then_some(self.def)
    }
}

/// Those that can find something in `file`, the functions of the file first.
pub(crate) fn proofs(db: &dyn salsa::Database, verifier: Verifier, file: SourceFile) -> Vec<Proof> {
    let project = verifier.project(db);
    let all = annotations(db, project);
    if all.files.is_empty() {
        return Vec::new();
    }
    let sees_file = |def: &DefId| imports_transitively(db, project, def.file(db)).contains(&file);
    let mut owners: Vec<_> = all.globals.iter().map(|it| it.owner).filter(sees_file).collect();
    owners.dedup();
    let about = |subject| move |&def: &DefId| Proof { subject, def };
    let functions = roots_that_reach(db, project, file).iter().map(about(Subject::Function));
    let lemmas = all.lemmas.iter().filter(|it| it.file(db) == file).map(about(Subject::Lemma));
    functions.chain(lemmas).chain(owners.iter().map(about(Subject::InitialState))).collect()
}

/// The same, led by the function of the file that begins last before `offset`.
pub fn proofs_from(
    db: &dyn salsa::Database,
    verifier: Verifier,
    file: SourceFile,
    offset: TextSize,
) -> Vec<Proof> {
    let program = Program { db, project: verifier.project(db) };
    let mut proofs = proofs(db, verifier, file);
    let own = proofs.iter().take_while(|it| it.function().is_some() && it.file(db) == file).count();
    let begins_before =
        |it: &Proof| program.locate(Site::Definition(it.def)).range.start() <= offset;
    let before = proofs[..own].partition_point(begins_before);
    proofs[..own].rotate_left(before.saturating_sub(1));
    proofs
}

/// Those of the functions in `file` itself.
pub fn own_proofs(db: &dyn salsa::Database, verifier: Verifier, file: SourceFile) -> Vec<Proof> {
    let own = roots(db, verifier.project(db)).iter().filter(|it| it.0 == file);
    own.flat_map(|it| &it.1).map(|&def| Proof { subject: Subject::Function, def }).collect()
}

/// The proofs that can have a say on an obligation at one place.
pub(crate) struct Judges(Option<FxHashSet<DefId>>);

impl Judges {
    pub(crate) fn of(program: Program<'_>, site: Site) -> Judges {
        Judges(match site {
            // A contract or a lemma is judged by the proof of its own subject.
            Site::Definition(def) if def.namespace(program.db) == Namespace::Annotation => {
                let contracts = annotations(program.db, program.project).contracts.iter();
                let subjects = contracts.filter(|it| it.1.contains(&def)).map(|it| *it.0);
                Some(subjects.chain([def]).collect())
            }
            _ => all_callers(program, site.owner()),
        })
    }

    pub(crate) fn include(&self, proof: Proof) -> bool {
        self.0.as_ref().is_none_or(|judges| judges.contains(&proof.def))
    }
}

/// Whether no proof has anything to say of `file`. Most modules are reached by many proofs and
/// touched by none, and asking module by module spares gathering those for each.
pub(crate) fn is_untouched(db: &dyn salsa::Database, verifier: Verifier, file: SourceFile) -> bool {
    let project = verifier.project(db);
    let all = annotations(db, project);
    let is_touched_from = |&module: &SourceFile| {
        module == file || touched_files(db, verifier, module).contains(&file)
    };
    let sees_file = |def: DefId| imports_transitively(db, project, def.file(db)).contains(&file);
    !all.files.contains(&file)
        && !all.globals.iter().any(|it| sees_file(it.owner))
        && !modules_that_reach(db, project, file).iter().any(is_touched_from)
}

/// Where the findings of a module's roots can stand.
#[salsa::tracked]
fn touched_files(
    db: &dyn salsa::Database,
    verifier: Verifier,
    module: SourceFile,
) -> FxHashSet<SourceFile> {
    let (mut sites, mut files) = (Vec::new(), FxHashSet::default());
    for report in own_proofs(db, verifier, module).iter().map(|it| it.report(db, verifier)) {
        if report.panic.is_some() || report.unfinished.is_some() {
            files.extend(imports_transitively(db, verifier.project(db), module));
        }
        sites.extend(report.reliances.iter().map(|it| it.site));
        for (target, conclusion) in &report.results {
            let problems: Vec<&Problem> = match conclusion {
                Conclusion::Verified => Vec::new(),
                Conclusion::Violated(violations) => {
                    violations.iter().map(|it| &it.problem).collect()
                }
                Conclusion::Unknown(doubt) => doubt.problem.iter().collect(),
            };
            sites.push(target.site);
            sites.extend(problems.into_iter().map(|it| crate::findings::place(target, it)));
        }
    }
    files.extend(sites.into_iter().map(|site| site.owner().file(db)));
    files
}
