//! Judges many invariants that are only on trial, each by itself and with no counterexample.
//!
//! The caller writes them into a copy of the file. The other invariants are assumed throughout.

mod implication;
mod sieve;
mod support;
mod survey;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use base::{FileRange, SourceFile, TextRange, Verdict};
use haskell::Program;
use haskell::ir::{DefId, Site};
pub use prover::Effort;
use prover::{Budget, Outcome, Prover};
use rustc_hash::FxHashMap;
use solver::{Term, TermMap};

pub use self::implication::Premises;
pub use self::sieve::Means;
pub use self::survey::{Obstacle, Survey, Write};
use crate::Verifier;
use crate::decide::Question;
use crate::evaluate::{Limit, Machine, Mode, Trust};
use crate::explore::{Explorer, Goal, Problem, Root};
use crate::findings::by_target;
use crate::project::{annotations, duties, roots_that_reach};
use crate::proofs::proofs;
use crate::reports::{trust_from, with_question};

/// Most of what is tried is false, so it gets this fraction of the steps of a real proof.
const SHARE_OF_BUDGET: u32 = 4;
/// About as many as one takes.
const QUERIES_OF_AN_INDUCTION: usize = 20;

/// The work left for some trials, in terms built or given to the solver. Once it is spent they
/// prove nothing.
pub struct Allowance(Cell<usize>);

impl Allowance {
    /// As many terms as one query may take steps.
    pub fn new(budget: Budget) -> Allowance {
        Allowance(Cell::new(budget.steps as usize))
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }

    fn spend(&self, terms: usize) {
        self.0.set(self.0.get().saturating_sub(terms));
    }

    fn use_up(&self) {
        self.0.set(0);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClaimId(pub usize);

pub type Claims = BTreeSet<ClaimId>;

/// An `INVARIANT` on trial.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub id: ClaimId,
    pub range: TextRange,
    /// The most that its proof is worth.
    pub effort: Effort,
}

pub struct Trial<'db> {
    program: Program<'db>,
    verifier: Verifier,
    file: SourceFile,
    claims: Vec<Claim>,
    allowance: &'db Allowance,
    located: RefCell<FxHashMap<Site, Option<ClaimId>>>,
}

impl<'db> Trial<'db> {
    /// A claim that is a bad annotation takes no part.
    pub fn new(
        db: &'db dyn salsa::Database,
        verifier: Verifier,
        file: SourceFile,
        mut claims: Vec<Claim>,
        allowance: &'db Allowance,
    ) -> Trial<'db> {
        let program = Program { db, project: verifier.project(db) };
        let faults = program.diagnostics(file);
        claims.retain(|claim| {
            !faults.iter().any(|it| claim.range.contains(it.location.range.start()))
        });
        Trial { program, verifier, file, claims, allowance, located: RefCell::default() }
    }

    pub fn claims(&self) -> Claims {
        self.claims.iter().map(|it| it.id).collect()
    }

    /// The functions whose code the annotations of the file may bear on.
    pub fn functions(&self) -> &'db [DefId] {
        roots_that_reach(self.program.db, self.program.project, self.file)
    }

    /// What the real check, of all that the file may bear on, does not verify.
    pub fn failures(&self) -> Vec<(FileRange, Verdict)> {
        let (db, verifier) = (self.program.db, self.verifier);
        let judged = by_target(db, verifier, &proofs(db, verifier, self.file));
        let failures = judged.into_iter().filter_map(|(target, conclusions)| {
            let verdict = conclusions.iter().map(|it| it.verdict()).max()?;
            (verdict != Verdict::Verified).then(|| (self.program.locate(target.site), verdict))
        });
        failures.collect()
    }

    fn claim_at(&self, site: Site) -> Option<ClaimId> {
        *self.located.borrow_mut().entry(site).or_insert_with(|| {
            let FileRange { file, range } = self.program.locate(site);
            let claim = self.claims.iter().find(|it| it.range.contains(range.start()));
            claim.filter(|_| file == self.file).map(|it| it.id)
        })
    }

    fn claim_of(&self, goal: &Goal) -> Option<ClaimId> {
        match goal.problem {
            Problem::Invariant { site, .. } | Problem::Initial { site, .. } => self.claim_at(site),
            _ => None,
        }
    }

    fn is_inductive(&self, claim: ClaimId) -> bool {
        self.claims.iter().any(|it| it.id == claim && it.effort == Effort::Thorough)
    }

    /// Where the claims over top-level variables must first hold.
    fn initial_states(&self) -> impl Iterator<Item = Root> {
        let globals = annotations(self.program.db, self.program.project).globals.iter();
        globals.filter(|it| self.claim_at(it.site()).is_some()).map(|it| Root::Initial(it.owner))
    }

    fn ask<T>(&self, root: Root, answer: impl for<'q> FnOnce(&Question<'q>) -> T) -> T {
        let Program { db, project } = self.program;
        // To prove such a callee's contract would be to check every claim in earnest.
        let trust = |callee| match duties(db, project, callee).keeps_invariants {
            true => Trust::None,
            false => trust_from(db, self.verifier, root.def(), callee),
        };
        with_question(db, self.verifier, root, &trust, |question| {
            let budget = Budget { steps: question.prover.budget.steps.div_ceil(SHARE_OF_BUDGET) };
            answer(&Question { prover: Prover { budget, ..question.prover }, ..*question })
        })
    }

    fn setting(&self, explorer: &Explorer<'_>, assumed: &Claims) -> TermMap {
        explorer.setting(|site| self.claim_at(site).is_none_or(|it| assumed.contains(&it)))
    }

    fn explore<'q>(&self, question: &Question<'q>, mode: Mode) -> Explorer<'q> {
        let mut machine = Machine::new(question.program, question.prover, mode, question.trust);
        if self.allowance.is_spent() {
            machine.exhaust(Limit::STEPS);
        }
        let explorer = Explorer::explore_with_switches(machine, question.root, question.exposes);
        self.allowance.spend(explorer.machine.theory.terms.count());
        explorer
    }

    fn is_ruled_out(
        &self,
        question: &Question<'_>,
        explorer: &mut Explorer<'_>,
        failure: Term,
        effort: Effort,
    ) -> bool {
        if failure == Term::FALSE || self.allowance.is_spent() {
            return failure == Term::FALSE;
        }
        let machine = &mut explorer.machine;
        let queries = if effort == Effort::Quick { 1 } else { QUERIES_OF_AN_INDUCTION };
        self.allowance.spend(queries * machine.theory.terms.subterms([failure]).len());
        question.prover.rule_out(&mut machine.theory, failure, &machine.facts, effort)
            == Outcome::Impossible
    }
}
