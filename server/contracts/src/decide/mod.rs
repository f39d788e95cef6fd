//! Gives each target of a root its verdict.
//!
//! The cheap steps come first: proofs of growing effort take turns with searches among larger and
//! larger inputs.

mod doubt;
mod prove;
mod refute;
mod setbacks;

use std::cell::RefCell;

use base::{Counterexample, ObligationKind, Verdict};
use haskell::Program;
use haskell::ir::{DefId, Site};
use prover::{Effort, Prover};

pub(crate) use doubt::Doubt;
use setbacks::Setbacks;

use crate::evaluate::{Detail, Machine, Mode, Trust};
use crate::explore::{Explorer, Exposes, Problem, Reliance, Root, Target};

const FIRST_DEPTHS: &[u32] = &[1, 2];
const LATER_DEPTHS: &[u32] = &[3, 5, 8];
/// More come of a long loop that was unrolled, and would swamp the solver.
const MOST_FINE_GOALS: usize = 500;

/// It holds no offsets, so that it outlives edits elsewhere.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Report {
    pub(crate) results: Vec<(Target, Conclusion)>,
    pub(crate) reliances: Vec<Reliance>,
    pub(crate) used_hypothesis: bool,
    pub(crate) used_rigid_method: bool,
    /// What a panic leaves of every obligation that the proof might have come to.
    pub(crate) panic: Option<Conclusion>,
    /// What a limit leaves of the obligations that depend on the calls that it did not come to.
    pub(crate) unfinished: Option<Conclusion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Conclusion {
    Verified,
    Violated(Vec<Violation>),
    Unknown(Doubt),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Violation {
    pub(crate) problem: Problem,
    pub(crate) counterexample: Counterexample,
    pub(crate) via: Option<Site>,
}

impl Conclusion {
    pub(crate) fn verdict(&self) -> Verdict {
        match self {
            Conclusion::Verified => Verdict::Verified,
            Conclusion::Violated(_) => Verdict::Violated,
            Conclusion::Unknown(_) => Verdict::Unknown,
        }
    }
}

impl Report {
    pub(crate) fn is_verified(&self) -> bool {
        self.results.iter().all(|(_, conclusion)| *conclusion == Conclusion::Verified)
    }

    /// A broken transaction is its own fault, not that of the contract around it.
    pub(crate) fn keeps_contracts(&self) -> bool {
        let mut contracts =
            self.results.iter().filter(|(target, _)| target.kind == Some(ObligationKind::Contract));
        contracts.all(|(_, conclusion)| *conclusion == Conclusion::Verified)
    }

    /// With no hypothesis, a proof stops at the first recursive call, and not at the real cause.
    pub(crate) fn take_doubts_of(&mut self, inductive: &Report) {
        for (target, conclusion) in &mut self.results {
            if let (Conclusion::Unknown(_), Some(cause @ Conclusion::Unknown(_))) =
                (&*conclusion, inductive.conclusion(target))
            {
                *conclusion = cause.clone();
            }
        }
    }

    fn open(&self) -> Vec<Target> {
        let open = self.results.iter().filter(|(_, it)| matches!(it, Conclusion::Unknown(_)));
        open.map(|(target, _)| target.clone()).collect()
    }

    fn conclusion(&self, target: &Target) -> Option<&Conclusion> {
        self.results.iter().find(|(it, _)| it == target).map(|(_, conclusion)| conclusion)
    }

    fn conclude(&mut self, target: &Target, conclusion: Conclusion) {
        match self.results.iter_mut().find(|(it, _)| it == target) {
            Some((_, earlier)) => *earlier = conclusion,
            None => self.results.push((target.clone(), conclusion)),
        }
    }
}

pub(crate) struct Question<'a> {
    pub(crate) program: Program<'a>,
    pub(crate) prover: Prover<'a>,
    pub(crate) root: Root,
    pub(crate) trust: &'a dyn Fn(DefId) -> Trust,
    pub(crate) exposes: Exposes<'a>,
    /// The verified lemmas that serve this root.
    pub(crate) lemmas: &'a dyn Fn() -> Vec<DefId>,
    pub(crate) setbacks: &'a RefCell<Setbacks>,
}

impl<'a> Question<'a> {
    pub(crate) fn explore(&self, mode: Mode) -> Explorer<'a> {
        let machine = Machine::new(self.program, self.prover, mode, self.trust);
        let explorer = Explorer::explore(machine, self.root, self.exposes);
        self.setbacks.borrow_mut().note(&explorer);
        explorer
    }

    fn decide(&self) -> Report {
        let mut explorer = self.explore(Mode::Prove(Detail::Coarse));
        if let Some(overrun) = &explorer.machine.work.overrun {
            let mut report = self.past_the_limit(&explorer, overrun);
            self.refute(&mut report, FIRST_DEPTHS);
            return report;
        }
        let (mut report, mut searched) = self.quickly(&mut explorer);
        let is_rough = explorer.machine.skipped_detail || explorer.machine.has_glossed;
        let mut is_finest = !is_rough;
        let open = report.open();
        if let Some(fine) = (is_rough && !open.is_empty()).then(|| self.explore_finely()).flatten()
        {
            (explorer, is_finest) = (fine, true);
            report = self.refined(&mut explorer, report);
            searched = searched.filter(|_| report.open().iter().all(|it| open.contains(it)));
        }
        let may_go_deeper = searched.unwrap_or_else(|| self.refute(&mut report, FIRST_DEPTHS));
        let open = report.open();
        if !open.is_empty() {
            (self.lemmas)().into_iter().for_each(|lemma| explorer.machine.state_lemma(lemma));
            if !explorer.machine.is_exhausted() {
                self.prove(&mut explorer, &open, Effort::Thorough, &mut report);
            }
        }
        if is_finest && explorer.has_loop_for_induction && !report.open().is_empty() {
            self.by_induction_on_loops(&mut report);
        }
        if may_go_deeper {
            self.refute(&mut report, LATER_DEPTHS);
        }
        report
    }

    fn explore_finely(&self) -> Option<Explorer<'a>> {
        let fine = self.explore(Mode::Prove(Detail::Fine));
        (!fine.machine.is_exhausted() && fine.found.goals.len() <= MOST_FINE_GOALS).then_some(fine)
    }

    /// A doubt of the coarse view may stand for targets and paths that it did not see. So the finer
    /// one, which may lift that doubt, judges every target again.
    fn refined(&self, fine: &mut Explorer<'_>, mut coarse: Report) -> Report {
        coarse.results.retain(|(_, it)| matches!(it, Conclusion::Violated(_)));
        let mut report = Report { results: coarse.results, ..Report::default() };
        let mut targets = fine.found.targets.clone();
        targets.retain(|it| report.conclusion(it).is_none());
        self.prove(fine, &targets, Effort::Quick, &mut report);
        report
    }

    /// What this cannot prove keeps its earlier doubt, which is the easier one to act on.
    fn by_induction_on_loops(&self, report: &mut Report) {
        let mut explorer = self.explore(Mode::Prove(Detail::Inductive));
        (self.lemmas)().into_iter().for_each(|lemma| explorer.machine.state_lemma(lemma));
        if explorer.machine.is_exhausted() || explorer.machine.has_glossed {
            return;
        }
        let mut attempt = report.clone();
        self.prove(&mut explorer, &report.open(), Effort::Thorough, &mut attempt);
        for (target, conclusion) in &mut attempt.results {
            if let (Conclusion::Unknown(_), Some(earlier)) =
                (&conclusion, report.conclusion(target))
            {
                *conclusion = earlier.clone();
            }
        }
        *report = attempt;
    }

    /// If it has searched, it also gives whether a deeper search could find more.
    fn quickly(&self, explorer: &mut Explorer<'_>) -> (Report, Option<bool>) {
        let (mut report, targets) = (Report::default(), explorer.found.targets.clone());
        // Glossing leaves goals open in correct code, for which a search would be wasted.
        if explorer.machine.has_glossed {
            self.prove(explorer, &targets, Effort::Quick, &mut report);
            return (report, None);
        }
        let (least, others) = FIRST_DEPTHS.split_at(1);
        self.prove(explorer, &targets, Effort::Glance, &mut report);
        let may_go_deeper = self.refute(&mut report, least);
        self.prove(explorer, &report.open(), Effort::Quick, &mut report);
        let may_go_deeper = may_go_deeper && self.refute(&mut report, others);
        (report, Some(may_go_deeper))
    }
}
