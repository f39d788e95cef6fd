//! What went wrong beside the proofs of one root, and says more than a goal that stayed open.

use base::{Code, ObligationKind};
use haskell::ir::{Annotation, Name, Root as BodyRoot, Site};

use super::{Conclusion, Doubt, Question, Report};
use crate::evaluate::{Culprit, Limit, Mode, Overrun, Oversize};
use crate::explore::{Explorer, Problem, Root, Target};
use crate::project::{annotations, duties};

#[derive(Default)]
pub(crate) struct Setbacks {
    /// Those of the latest proof.
    targets: Vec<Target>,
    oversize: Option<Oversize>,
    possibly_endless: Vec<Name>,
    /// Of the deepest search.
    unfinished: Vec<(Name, Limit)>,
    /// Of the search among the smallest inputs. Any deeper one may well be too much.
    overrun: Option<Overrun>,
}

impl Setbacks {
    pub(super) fn note(&mut self, explorer: &Explorer<'_>) {
        let (machine, work) = (&explorer.machine, &explorer.machine.work);
        match machine.mode {
            Mode::Prove(_) => {
                self.targets = explorer.found.targets.clone();
                self.oversize = self.oversize.max(machine.types.oversize);
                self.possibly_endless.extend_from_slice(&work.possibly_endless);
            }
            Mode::Search { depth } => {
                self.unfinished = work.unfinished.clone();
                if depth == 1 {
                    self.overrun = work.overrun.clone().filter(|it| it.culprit.is_some());
                }
            }
            Mode::Replay { .. } => {}
        }
    }

    /// A predicate that neither a proof nor a search sees end.
    fn endless_claim(&self, problem: &Problem) -> Option<Overrun> {
        let is_at_issue = |text: &Name| match problem {
            Problem::Invariant { claim, .. }
            | Problem::Initial { claim, .. }
            | Problem::Contract { claim } => claim == text,
            Problem::Precondition { .. } => true,
            Problem::Crash { .. } | Problem::Obstacle { .. } => false,
        };
        let mut endless = self.unfinished.iter().filter(|it| self.possibly_endless.contains(&it.0));
        let (claim, limit) = endless.find(|it| is_at_issue(&it.0))?.clone();
        Some(Overrun { limit, culprit: Some(Culprit::Claim(claim)) })
    }

    fn limit_behind(&self, doubt: &Doubt) -> Option<Doubt> {
        let endless = doubt.problem.as_ref().and_then(|it| self.endless_claim(it));
        let overrun = endless.or(self.overrun.clone().filter(|_| doubt.problem.is_some()));
        self.oversize.map(|_| Doubt::of_large_type()).or(overrun.as_ref().map(Doubt::of_overrun))
    }
}

impl Question<'_> {
    /// The verdicts, with the deepest cause of each doubt. A panic leaves them all unknown.
    pub(crate) fn report(&self) -> Report {
        match base::surviving_panic(self.program.db, || self.decide()) {
            Some(report) => self.with_true_causes(report),
            None => self.after_panic(),
        }
    }

    fn with_true_causes(&self, mut report: Report) -> Report {
        let setbacks = self.setbacks.borrow();
        for (target, conclusion) in &mut report.results {
            // These speak of every part of a value.
            let is_about_types =
                matches!(target.kind, Some(ObligationKind::Contract | ObligationKind::Lemma));
            match conclusion {
                Conclusion::Verified
                    if is_about_types && setbacks.oversize == Some(Oversize::Declared) =>
                {
                    *conclusion = Conclusion::Unknown(Doubt::of_large_type());
                }
                Conclusion::Unknown(doubt) if doubt.code == Code::Unproven => {
                    let failure = self.prover.failure.get().map(|it| Doubt::of_solver_failure(it));
                    let limit = || setbacks.limit_behind(doubt).filter(|_| target.kind.is_some());
                    if let Some(deeper) = failure.or_else(limit) {
                        *doubt = Doubt { problem: doubt.problem.take(), via: doubt.via, ..deeper };
                    }
                }
                _ => {}
            }
        }
        report
    }

    pub(super) fn past_the_limit(&self, explorer: &Explorer<'_>, overrun: &Overrun) -> Report {
        let (program, mut targets) = (self.program, explorer.found.targets.clone());
        let (doubt, mut unfinished) = (Doubt::of_overrun(overrun), None);
        if let (Root::Function(def), false) = (self.root, explorer.has_run_all) {
            let cause = format!("its caller `{}` is past {}", def.name(program.db), overrun.limit);
            unfinished = Some(Conclusion::Unknown(Doubt { cause, ..doubt.clone() }));
            let has_contract = targets.iter().any(|it| it.kind == Some(ObligationKind::Contract));
            if !has_contract || duties(program.db, program.project, def).keeps_invariants {
                targets.push(self.whole());
            }
        }
        Report { unfinished, ..Report::doubting(&targets, &doubt) }
    }

    fn after_panic(&self) -> Report {
        let name = self.root.def().name(self.program.db);
        let cause = format!("a bug in Interlock stopped the proof of `{name}`");
        let doubt = Doubt::general(Code::Unproven, cause, "please report it, with this file");
        let mut targets = self.setbacks.take().targets;
        targets.retain(|it| it.kind.is_some());
        targets.extend(self.annotated_targets());
        if targets.is_empty() {
            targets.push(self.whole());
        }
        let report = Report::doubting(&targets, &doubt);
        Report { panic: Some(Conclusion::Unknown(doubt)), ..report }
    }

    /// Those that are known without exploring.
    fn annotated_targets(&self) -> Vec<Target> {
        let (program, def) = (self.program, self.root.def());
        let contracts = annotations(program.db, program.project).contracts_of(def);
        let target = |&annotation: &_| {
            let BodyRoot::Annotation(written) = &program.body(annotation).root else { return None };
            let (kind, name) = match written {
                Annotation::Contract { .. } => (ObligationKind::Contract, def.name(program.db)),
                Annotation::Lemma { claim, .. } => (ObligationKind::Lemma, &claim.text),
                Annotation::Invariant(it) => (ObligationKind::InitialState, &it.claim.text),
                _ => return None,
            };
            let site = Site::Definition(annotation);
            Some(Target { kind: Some(kind), site, name: name.clone() })
        };
        contracts.iter().chain([&def]).filter_map(target).collect()
    }

    /// Stands for the targets that the exploration did not get to.
    fn whole(&self) -> Target {
        let def = self.root.def();
        Target { kind: None, site: Site::Definition(def), name: def.name(self.program.db).clone() }
    }
}

impl Report {
    fn doubting(targets: &[Target], doubt: &Doubt) -> Report {
        let mut report = Report::default();
        targets.iter().for_each(|it| report.conclude(it, Conclusion::Unknown(doubt.clone())));
        report
    }
}
