//! Which of a subject's variables can be guarded, and what the program does with them.

use contracts::trial::{ClaimId, Claims, Effort, Obstacle, Survey};
use haskell::ir::DefId;

use super::{Functions, Search};
use crate::suggest::constants;
use crate::suggest::operands::{Nature, Operand, Shape};
use crate::suggest::templates::{Candidate, Templates, Usage};
use crate::suggest::vocabulary::Vocabulary;

const MOST_VARIABLES: usize = 16;
const MOST_PURE_OPERANDS: usize = 6;
/// Each is explored several times over.
const MOST_FUNCTIONS: usize = 300;

impl Search<'_> {
    /// The candidates, or `None` if any invariant would be vacuous or unprovable.
    pub(super) fn study(&mut self) -> Option<Vec<Candidate>> {
        let variables = self.variables();
        let probe = |it: &Operand| Candidate {
            claim: format!("(\\_ -> False) {}", it.name),
            effort: Effort::Quick,
            is_equation: false,
        };
        self.candidates = variables.iter().map(probe).collect();
        let survey = self.survey_guardable(&variables).filter(|_| !self.allowance.is_spent())?;
        if survey.initial.is_empty() || survey.writes.is_empty() {
            let verb = if survey.initial.is_empty() { "makes" } else { "writes" };
            self.hinder(format!("no code that is checked {verb} the variables"), None);
            return None;
        }
        self.writers =
            survey.writes.iter().map(|it| self.scratch.unedited(it.transaction)).collect();
        self.writers.dedup();
        self.functions = Functions { all: survey.functions, makers: survey.makers };

        self.scratch.edit(Vec::new());
        let program = self.scratch.program();
        let vocabulary = Vocabulary::new(program, self.file, self.subject);
        let constants = constants::mentioned_by(program, self.functions.all.clone(), &vocabulary);
        let made = survey.initial.iter().map(|(&variable, &initial)| {
            let writes = survey.writes.iter().filter(|it| it.variable == variable);
            Usage {
                operand: variables[variable.0].clone(),
                initial: initial.filter(|&it| i32::try_from(it).is_ok()),
                writers: writes.map(|it| it.function).collect(),
            }
        });
        let pure = self.subject.operands.iter().cloned().chain(constants.named).filter(|it| {
            it.nature == Nature::Pure
                && !matches!(it.shape, Shape::Other | Shape::Flag | Shape::Optional)
        });
        let pure = pure.take(MOST_PURE_OPERANDS).map(|operand| Usage {
            operand,
            initial: None,
            writers: Vec::new(),
        });
        let usages: Vec<_> = made.chain(pure).collect();
        Some(
            Templates { usages: &usages, literals: &constants.literals, vocabulary: &vocabulary }
                .candidates(),
        )
    }

    /// Those that some template can use.
    fn variables(&mut self) -> Vec<Operand> {
        let operands = &self.subject.operands;
        let is_key = |operand: &Operand| {
            let mut shapes = operands.iter().map(|it| &it.shape);
            shapes.any(
                |it| matches!(it, Shape::Set { key } | Shape::Map { key } if *key == operand.ty),
            )
        };
        let mut variables = operands.clone();
        variables.retain(|it| it.is_promising() || it.nature == Nature::Variable && is_key(it));
        if variables.len() > MOST_VARIABLES {
            variables.truncate(MOST_VARIABLES);
            self.hinder(format!("only the first {MOST_VARIABLES} variables are tried"), None);
        }
        variables
    }

    /// Leaves out each variable that cannot be guarded.
    fn survey_guardable(&mut self, variables: &[Operand]) -> Option<Survey> {
        let mut guarded = self.all();
        let functions = self.judge(&guarded, |trial, _| trial.functions().to_vec());
        if functions.len() > MOST_FUNCTIONS {
            self.hinder(
                format!("more than {MOST_FUNCTIONS} functions can reach the variables"),
                None,
            );
            return None;
        }
        let whole = self.judge(&guarded, |trial, _| trial.survey(&functions));
        let mut hindered: Vec<_> = whole.obstacles.iter().map(|it| it.function).collect();
        hindered.dedup();
        if hindered.is_empty() {
            return Some(whole);
        }
        let earlier = self.obstacles(&Claims::new(), &hindered);
        for (index, variable) in variables.iter().enumerate() {
            let is_new = |it: &Obstacle| earlier.iter().all(|old| old.location != it.location);
            let alone = Claims::from([ClaimId(index)]);
            let obstacle = hindered
                .iter()
                .find_map(|&it| self.obstacles(&alone, &[it]).into_iter().find(is_new));
            if let Some(Obstacle { location, reason, .. }) = obstacle {
                self.hinder(format!("`{}` is left out: {reason}", variable.name), Some(location));
                guarded.remove(&ClaimId(index));
            }
        }
        (!guarded.is_empty()).then(|| self.judge(&guarded, |trial, _| trial.survey(&functions)))
    }

    fn obstacles(&mut self, guarded: &Claims, among: &[DefId]) -> Vec<Obstacle> {
        let mut obstacles = self.judge(guarded, |trial, _| {
            let mut functions = among.to_vec();
            functions.retain(|it| trial.functions().contains(it));
            trial.survey(&functions).obstacles
        });
        obstacles.iter_mut().for_each(|it| it.location = self.scratch.unedited(it.location));
        obstacles
    }
}
