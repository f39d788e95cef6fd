//! What guarding some variables would involve.

use std::collections::BTreeMap;

use base::FileRange;
use haskell::ir::{DefId, Site};
use num_traits::ToPrimitive;
use prover::Effort;

use super::{ClaimId, Claims, Trial};
use crate::decide::Question;
use crate::evaluate::{Detail, Mode};
use crate::explore::{Goal, Problem, Root};

#[derive(Debug, Default)]
pub struct Survey {
    /// Those that make the variables or write them.
    pub functions: Vec<DefId>,
    pub makers: Vec<DefId>,
    /// Each variable that is made, with its first content where that is a known number.
    pub initial: BTreeMap<ClaimId, Option<i64>>,
    pub writes: Vec<Write>,
    pub obstacles: Vec<Obstacle>,
}

#[derive(Debug)]
pub struct Write {
    pub function: DefId,
    pub transaction: FileRange,
    pub variable: ClaimId,
}

/// Something that no invariant's proof gets past.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub function: DefId,
    pub location: FileRange,
    pub reason: String,
}

impl Trial<'_> {
    /// Each claim names one variable and is false, so that it leaves a goal wherever it applies.
    pub fn survey(&self, functions: &[DefId]) -> Survey {
        let mut survey = Survey::default();
        for root in self.initial_states().chain(functions.iter().copied().map(Root::Function)) {
            self.ask(root, |question| self.survey_root(question, &mut survey));
        }
        survey
    }

    fn survey_root(&self, question: &Question<'_>, survey: &mut Survey) {
        let function = question.root.def();
        let obstacle = |site, reason: &str| Obstacle {
            function,
            location: self.program.locate(site),
            reason: reason.to_owned(),
        };
        let mut explorer = self.explore(question, Mode::Prove(Detail::Coarse));
        let is_obstacle = |goal: &Goal| matches!(goal.problem, Problem::Obstacle { .. });
        let is_rough = explorer.machine.has_glossed || explorer.machine.skipped_detail;
        if is_rough && explorer.found.goals.iter().any(is_obstacle) {
            explorer = self.explore(question, Mode::Prove(Detail::Fine));
        }
        if self.allowance.is_spent() {
            return;
        }
        if explorer.machine.is_exhausted() {
            let reason = "this function, with all that it calls, is past the limit on evaluation";
            return survey.obstacles.push(obstacle(Site::Definition(function), reason));
        }
        let mut setting = self.setting(&explorer, &Claims::new());
        let (mut makes, earlier_writes) = (false, survey.writes.len());
        for goal in explorer.found.goals.clone() {
            match (&goal.problem, self.claim_of(&goal)) {
                (Problem::Obstacle { site, reason }, _) => {
                    let failure = explorer.machine.terms().substitute(goal.failure, &mut setting);
                    if !self.is_ruled_out(question, &mut explorer, failure, Effort::Quick) {
                        let is_hidden = self.program.is_library(site.owner().file(self.program.db));
                        let site = if is_hidden { Site::Definition(function) } else { *site };
                        survey.obstacles.push(obstacle(site, reason));
                    }
                }
                (Problem::Initial { site, .. }, Some(variable)) => {
                    let [_, content] = explorer.contents(&goal, *site);
                    let terms = &explorer.machine.theory.terms;
                    let number = content.and_then(|it| terms.as_number(it)?.to_i64());
                    let known = survey.initial.entry(variable).or_insert(number);
                    *known = known.or(number);
                    makes = true;
                }
                (Problem::Invariant { site, .. }, Some(variable)) => {
                    let [before, after] = explorer.contents(&goal, *site);
                    if before != after {
                        let transaction = self.program.locate(goal.target.site);
                        survey.writes.push(Write { function, transaction, variable });
                    }
                }
                _ => {}
            }
        }
        if question.root == Root::Function(function) {
            survey.makers.extend(makes.then_some(function));
            let writes = survey.writes.len() > earlier_writes;
            survey.functions.extend((makes || writes).then_some(function));
        }
    }
}
