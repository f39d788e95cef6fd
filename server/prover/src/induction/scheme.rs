//! Induction along a function's own recursion. It serves integers, and functions that may crash.

use solver::{Term, TermMap};

use super::Induction;
use crate::Call;

const SCHEMES_TRIED: usize = 3;

impl Induction<'_> {
    pub(super) fn refute_along_recursion(&mut self, formula: Term) -> bool {
        let variables = self.variables([formula]);
        let mut tried = Vec::new();
        for call in self.calls([formula]) {
            if tried.len() == SCHEMES_TRIED || self.is_spent() {
                break;
            }
            let steps = self.steps(call, &variables);
            let arguments: Vec<_> = steps.iter().map(|it| it.arguments.clone()).collect();
            if steps.is_empty() || tried.contains(&arguments) {
                continue;
            }
            tried.push(arguments);
            self.spend(4);
            // Only some of the arguments are variables, so the function's own order may not do.
            if !self.brief_prover().terminates(self.theory, &variables, &steps) {
                continue;
            }
            let mut parts = vec![formula];
            for step in steps {
                let terms = self.terms();
                let smaller = terms.instantiate(formula, &variables, &step.arguments);
                let counterexample = terms.and(step.condition, smaller);
                parts.push(terms.not(counterexample));
            }
            if self.is_contradictory_unfolded(&parts, 2) {
                return true;
            }
        }
        false
    }

    /// What the variables become at each call that this one makes.
    fn steps(&mut self, call: Term, variables: &[Term]) -> Vec<Call> {
        let Some(id) = self.theory.callee(call) else { return Vec::new() };
        let function = self.theory.function(id).clone();
        let Some(body) = function.body else { return Vec::new() };
        let terms = self.terms();
        let actuals = terms.arguments(call).clone();
        let mut steps = Vec::new();
        for inner in &body.calls {
            let mut changes = TermMap::default();
            for (&old, &new) in actuals.iter().zip(&inner.arguments) {
                let new = terms.instantiate(new, &function.parameters, &actuals);
                if new != old {
                    changes.entry(old).or_insert(new);
                }
            }
            let arguments: Vec<_> =
                variables.iter().map(|it| *changes.get(it).unwrap_or(it)).collect();
            if arguments != variables {
                let condition = terms.instantiate(inner.condition, &function.parameters, &actuals);
                steps.push(Call { condition, arguments });
            }
        }
        steps
    }
}
