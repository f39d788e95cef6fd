//! Instantiates lemmas on the calls in a query.

use solver::{Term, TermMap, Terms};

use crate::{Lemma, Theory};

const INSTANCES_PER_LEMMA: usize = 24;

pub(crate) fn instantiate(theory: &mut Theory, calls: &[Term]) -> Vec<Term> {
    let mut claims = Vec::new();
    for lemma in theory.lemmas.clone() {
        for mut binding in bindings(theory, &lemma, calls).into_iter().take(INSTANCES_PER_LEMMA) {
            claims.push(theory.terms.substitute(lemma.claim, &mut binding));
        }
    }
    claims
}

/// A call that mentions every variable is a trigger.
fn bindings(theory: &Theory, lemma: &Lemma, calls: &[Term]) -> Vec<TermMap> {
    let terms = &theory.terms;
    let mut found = Vec::new();
    for trigger in terms.subterms([lemma.claim]) {
        let mentioned = terms.variables([trigger]);
        if theory.callee(trigger).is_none()
            || !lemma.variables.iter().all(|it| mentioned.contains(it))
        {
            continue;
        }
        for &call in calls {
            let mut binding = TermMap::default();
            if matches(terms, &lemma.variables, trigger, call, &mut binding)
                && !found.contains(&binding)
            {
                found.push(binding);
            }
        }
    }
    found
}

fn matches(
    terms: &Terms,
    variables: &[Term],
    pattern: Term,
    term: Term,
    binding: &mut TermMap,
) -> bool {
    if terms.sort(pattern) != terms.sort(term) {
        return false;
    }
    if variables.contains(&pattern) {
        return *binding.entry(pattern).or_insert(term) == term;
    }
    let (patterns, arguments) = (terms.arguments(pattern), terms.arguments(term));
    terms.op(pattern) == terms.op(term)
        && patterns.len() == arguments.len()
        && patterns
            .iter()
            .zip(arguments.iter())
            .all(|(&p, &t)| matches(terms, variables, p, t, binding))
}
