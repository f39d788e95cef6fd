//! The verdicts of each root, as queries, and which verdicts a proof may rest on.

use std::cell::{OnceCell, RefCell};

use haskell::Program;
use haskell::ir::DefId;
use prover::Prover;

use crate::Verifier;
use crate::decide::{Question, Report};
use crate::evaluate::{Detail, Mode, Trust};
use crate::explore::Root;
use crate::project::{annotations, imports_transitively, order, recursive_group};

const STACK_FOR_ONE_EXPLORATION: usize = 128 << 20;

/// Which contracts are assumed of the recursive calls while they are proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Induction {
    OnGroup,
    OnItself,
    None,
}

/// What rests on an induction hypothesis stands only if the contracts assumed are all proved.
#[salsa::tracked]
pub(crate) fn function_report(db: &dyn salsa::Database, verifier: Verifier, def: DefId) -> Report {
    let project = verifier.project(db);
    let contracts = &annotations(db, project).contracts;
    let has_contract = |def: &&DefId| contracts.contains_key(def);
    let group: Vec<_> = recursive_group(db, project, def).iter().filter(has_contract).collect();
    if group.len() > 1
        && group.contains(&&def)
        && group.iter().all(|&&it| attempt(db, verifier, it, Induction::OnGroup).keeps_contracts())
    {
        return attempt(db, verifier, def, Induction::OnGroup).clone();
    }
    let report = attempt(db, verifier, def, Induction::OnItself);
    let is_sound = report.keeps_contracts() || !report.used_hypothesis;
    if is_sound {
        return report.clone();
    }
    let mut without = attempt(db, verifier, def, Induction::None).clone();
    without.take_doubts_of(report);
    without
}

#[salsa::tracked]
fn attempt(
    db: &dyn salsa::Database,
    verifier: Verifier,
    def: DefId,
    induction: Induction,
) -> Report {
    let project = verifier.project(db);
    let is_assumed = |callee: DefId| match induction {
        Induction::OnGroup => recursive_group(db, project, def).contains(&callee),
        Induction::OnItself => callee == def,
        Induction::None => false,
    };
    let trust = |callee| {
        if is_assumed(callee) {
            Trust::Hypothesis(def)
        } else {
            trust_from(db, verifier, def, callee)
        }
    };
    with_question(db, verifier, Root::Function(def), &trust, |it| it.report())
}

#[salsa::tracked]
pub(crate) fn lemma_report(db: &dyn salsa::Database, verifier: Verifier, def: DefId) -> Report {
    with_question(
        db,
        verifier,
        Root::Lemma(def),
        &|callee| trust_from(db, verifier, def, callee),
        |it| it.report(),
    )
}

#[salsa::tracked]
pub(crate) fn initial_report(db: &dyn salsa::Database, verifier: Verifier, def: DefId) -> Report {
    with_question(
        db,
        verifier,
        Root::Initial(def),
        &|callee| trust_from(db, verifier, def, callee),
        |it| it.report(),
    )
}

/// Whether a function gives its callers something that only they can check.
#[salsa::tracked(returns(copy), cycle_result = exposes_in_cycle)]
fn exposes(db: &dyn salsa::Database, verifier: Verifier, def: DefId) -> bool {
    // Each callee is asked about from within its caller's exploration.
    stacker::maybe_grow(STACK_FOR_ONE_EXPLORATION, 2 * STACK_FOR_ONE_EXPLORATION, || {
        with_question(db, verifier, Root::Interface(def), &|_| Trust::None, |it| {
            it.explore(Mode::Prove(Detail::Coarse)).exposes_anything()
        })
    })
}

fn exposes_in_cycle(_: &dyn salsa::Database, _: salsa::Id, _: Verifier, _: DefId) -> bool {
    true
}

/// The library's contracts are proved by the tests.
pub(crate) fn trust_from(
    db: &dyn salsa::Database,
    verifier: Verifier,
    user: DefId,
    callee: DefId,
) -> Trust {
    let program = Program { db, project: verifier.project(db) };
    match program.is_library(callee.file(db)) {
        true if callee != user => Trust::Verified,
        false if is_before(db, verifier, callee, user) => trust_in(db, verifier, callee),
        _ => Trust::None,
    }
}

#[salsa::tracked(returns(copy))]
fn is_before(db: &dyn salsa::Database, verifier: Verifier, used: DefId, user: DefId) -> bool {
    order(db, verifier.project(db)).is_before(used, user)
}

#[salsa::tracked(returns(copy))]
fn trust_in(db: &dyn salsa::Database, verifier: Verifier, def: DefId) -> Trust {
    let report = function_report(db, verifier, def);
    match report.keeps_contracts() {
        true if report.used_rigid_method => Trust::UnlessInstancesCrash,
        true => Trust::Verified,
        false => Trust::None,
    }
}

#[salsa::tracked(returns(copy))]
fn is_proved(db: &dyn salsa::Database, verifier: Verifier, lemma: DefId) -> bool {
    lemma_report(db, verifier, lemma).is_verified()
}

pub(crate) fn with_question<T>(
    db: &dyn salsa::Database,
    verifier: Verifier,
    root: Root,
    trust: &dyn Fn(DefId) -> Trust,
    answer: impl for<'q> FnOnce(&Question<'q>) -> T,
) -> T {
    let (project, user) = (verifier.project(db), root.def());
    let checkpoint = || db.unwind_if_revision_cancelled();
    let lemmas = || {
        let mut lemmas = annotations(db, project).lemmas.clone();
        lemmas.retain(|&lemma| {
            imports_transitively(db, project, user.file(db)).contains(&lemma.file(db))
                && is_before(db, verifier, lemma, user)
                && is_proved(db, verifier, lemma)
        });
        lemmas
    };
    let prover = Prover {
        solver: &verifier.solver(db).0,
        budget: verifier.budget(db),
        checkpoint: &checkpoint,
        failure: &OnceCell::new(),
    };
    let (program, exposes) = (Program { db, project }, &|def| exposes(db, verifier, def));
    let (failures, setbacks) = (prover.solver.failures(), &RefCell::default());
    let result =
        answer(&Question { program, prover, root, trust, exposes, lemmas: &lemmas, setbacks });
    // The failure may be another thread's, which costs only a needless repeat.
    if prover.solver.failures() != failures {
        verifier.retries(db);
    }
    result
}

#[cfg(test)]
mod tests {
    use haskell::Project;

    use super::*;
    use crate::project::library_contracts;
    use crate::{Budget, SharedSolver};

    #[test]
    fn the_contracts_of_the_library_are_proved() {
        let prove_all = || {
            let db = salsa::DatabaseImpl::new();
            let project = Project::with_files(&db, Vec::new());
            let program = Program { db: &db, project };
            let verifier = Verifier::new(&db, project, SharedSolver::default(), Budget::default());
            let (mut written, mut proved) = (0, 0);
            for &file in project.library(&db) {
                written += file.text(&db).matches("{- CONTRACT").count();
                for &def in program.functions(file) {
                    if !library_contracts(&db, project, def).is_empty() {
                        let report = function_report(&db, verifier, def);
                        assert!(report.is_verified(), "{}: {report:?}", def.name(&db));
                        proved += report.results.len();
                    }
                }
            }
            assert!(written > 10);
            assert_eq!(proved, written);
        };
        std::thread::Builder::new().stack_size(256 << 20).spawn(prove_all).unwrap().join().unwrap();
    }
}
