//! States a verified lemma in the theory, at the types that the proof in hand uses.

use haskell::ir::{Annotation, DefId, Root, Type, TypeHead};
use prover::Lemma;

use super::{Machine, Origin, Status, Thunk, Ty};

const MOST_INSTANCES: usize = 8;

impl Machine<'_> {
    pub(crate) fn state_lemma(&mut self, lemma: DefId) {
        let mut variables = Vec::new();
        self.program
            .inference(lemma)
            .bindings
            .values()
            .for_each(|ty| type_variables(ty, &mut variables));
        let candidates = self.element_types();
        let mut substitutions = vec![Vec::new()];
        for variable in variables {
            let extended = substitutions.iter().flat_map(|it| {
                candidates.iter().map(move |&ty| [&it[..], &[(variable, ty)]].concat())
            });
            substitutions = extended.take(MOST_INSTANCES).collect();
        }
        substitutions.into_iter().for_each(|it| self.state_instance(lemma, it));
    }

    /// The types that the recursive functions so far are applied to, inside lists and the like.
    fn element_types(&mut self) -> Vec<Ty> {
        let mut found = Vec::new();
        for ty in self.summarised_types() {
            let (parameters, result) = self.types.signature(ty);
            for part in parameters.into_iter().chain([result]) {
                let new: Vec<_> = self
                    .types
                    .arguments(part)
                    .iter()
                    .copied()
                    .filter(|it| !found.contains(it))
                    .collect();
                found.extend(new);
            }
        }
        found
    }

    fn state_instance(&mut self, lemma: DefId, substitution: Vec<(u32, Ty)>) {
        let Root::Annotation(Annotation::Lemma { variables, claim }) =
            &self.program.body(lemma).root
        else {
            return;
        };
        let mut env = self.env_with(lemma, substitution);
        let outer = std::mem::take(&mut self.parameters);
        for &binding in variables {
            let ty = self.type_of_binding(&env, binding);
            let sort = self.sort(ty);
            let variable = self.terms().new_variable(sort);
            self.parameters.push(variable);
            let origin = Origin {
                age: self.clock,
                exposed: vec![Origin::ANY_VARIABLE],
                ..Default::default()
            };
            let origin = if self.types.contents(ty).variables { origin } else { Origin::default() };
            env.bind(binding, Thunk::ready(self.reflect(variable, ty, origin, Status::CLEAN)));
        }
        let first_fact = self.facts.len();
        let judgement = self.claim(claim, &env);
        let holds = self.terms().or(judgement.loops, judgement.assumed);
        self.facts.truncate(first_fact);
        let variables = std::mem::replace(&mut self.parameters, outer);
        self.theory.lemmas.push(Lemma { variables, claim: holds });
    }
}

fn type_variables(ty: &Type, found: &mut Vec<u32>) {
    if let TypeHead::Variable(variable) = &ty.head
        && !found.contains(&variable.index)
    {
        found.push(variable.index);
    }
    ty.arguments.iter().for_each(|it| type_variables(it, found));
}
