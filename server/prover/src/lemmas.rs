//! Instantiates lemmas on the calls in a query.

use solver::{Term, TermMap, Terms};

use crate::{Lemma, Theory};

const INSTANCES_PER_LEMMA: usize = 24;
/// A term that shares its parts can be vast when it is written out.
const LARGEST_TRIGGER: usize = 500;

pub(crate) fn instantiate(theory: &mut Theory, lemmas: &[Lemma], calls: &[Term]) -> Vec<Term> {
    let mut claims = Vec::new();
    for lemma in lemmas {
        for mut binding in bindings(theory, lemma, calls) {
            claims.push(theory.terms.substitute(lemma.claim, &mut binding));
        }
    }
    claims
}

/// A call that mentions every variable is a trigger. Failing that, several calls are together.
fn bindings(theory: &Theory, lemma: &Lemma, calls: &[Term]) -> Vec<TermMap> {
    let terms = &theory.terms;
    let variables_of = |term| {
        let mut variables = terms.variables([term]);
        variables.retain(|it| lemma.variables.contains(it));
        variables
    };
    let variables = variables_of(lemma.claim);
    if variables.is_empty() {
        return vec![TermMap::default()];
    }
    let own = theory.calls([lemma.claim]);
    let extensions = |binding: &TermMap, trigger: Term, calls: &[Term]| -> Vec<TermMap> {
        let alike = calls.iter().filter(|&&it| terms.op(it) == terms.op(trigger));
        alike
            .filter_map(|&call| {
                let mut binding = binding.clone();
                matches(terms, &variables, trigger, call, &mut binding).then_some(binding)
            })
            .collect()
    };
    // Such a trigger would match a larger term in each instance that it makes.
    let feeds_itself = |&trigger: &Term| {
        let found = extensions(&TermMap::default(), trigger, &own);
        found.iter().any(|it| it.values().any(|&value| !terms.arguments(value).is_empty()))
    };
    let mut triggers: Vec<_> = own.iter().rev().copied().filter(|it| !feeds_itself(it)).collect();
    if triggers.iter().any(|&it| variables_of(it).len() == variables.len()) {
        triggers.retain(|&it| variables_of(it).len() == variables.len());
    }
    let mut found = Vec::new();
    for &first in &triggers {
        let mut partial = extensions(&TermMap::default(), first, calls);
        for &next in &triggers {
            let needed = variables_of(next);
            if partial.first().is_some_and(|it| needed.iter().any(|name| !it.contains_key(name))) {
                let longer = partial.iter().flat_map(|it| extensions(it, next, calls));
                partial = longer.take(INSTANCES_PER_LEMMA).collect();
            }
        }
        for binding in partial {
            let has_room = found.len() < INSTANCES_PER_LEMMA;
            if has_room && binding.len() == variables.len() && !found.contains(&binding) {
                found.push(binding);
            }
        }
    }
    found
}

pub(crate) fn matches(
    terms: &Terms,
    variables: &[Term],
    pattern: Term,
    term: Term,
    binding: &mut TermMap,
) -> bool {
    let mut pending = vec![(pattern, term)];
    for _ in 0..LARGEST_TRIGGER {
        let Some((pattern, term)) = pending.pop() else { return true };
        let (patterns, arguments) = (terms.arguments(pattern), terms.arguments(term));
        let fits = terms.sort(pattern) == terms.sort(term)
            && if variables.contains(&pattern) {
                *binding.entry(pattern).or_insert(term) == term
            } else {
                pending.extend(patterns.iter().copied().zip(arguments.iter().copied()));
                terms.op(pattern) == terms.op(term) && patterns.len() == arguments.len()
            };
        if !fits {
            return false;
        }
    }
    false
}
