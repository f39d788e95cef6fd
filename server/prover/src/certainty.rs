//! Three-valued logic: what holds whatever the unseen functions do.

use solver::{Op, Sort, Term, TermMap};

use crate::{Role, Theory};

/// A term's value, and the condition under which no unseen function has a say in it.
#[derive(Clone, Copy)]
struct Partial {
    known: Term,
    value: Term,
}

/// A condition, free of unseen functions, that makes `formula` true for all of them.
pub fn certainly(theory: &mut Theory, formula: Term) -> Term {
    let mut partials = TermMap::<Partial>::default();
    for term in theory.terms.subterms([formula]) {
        let parts: Vec<_> = theory.terms.arguments(term).iter().map(|it| partials[it]).collect();
        let partial = if matches!(theory.role(term), Some(Role::Unknown)) {
            Partial { known: Term::FALSE, value: term }
        } else {
            combine(theory, term, &parts)
        };
        partials.insert(term, partial);
    }
    let Partial { known, value } = partials[&formula];
    theory.terms.and(known, value)
}

fn combine(theory: &mut Theory, term: Term, parts: &[Partial]) -> Partial {
    let terms = &mut theory.terms;
    let mut values: Vec<_> = parts.iter().map(|part| part.value).collect();
    let all_known = terms.all(parts.iter().map(|part| part.known));
    let known = match (terms.op(term), parts) {
        _ if all_known == Term::TRUE => all_known,
        (Op::And, _) => {
            let denials: Vec<_> =
                parts.iter().map(|it| terms.and_not(it.known, it.value)).collect();
            values = denials.iter().map(|&denial| terms.not(denial)).collect();
            let is_denied = terms.any(denials);
            terms.or(all_known, is_denied)
        }
        (Op::Ite, &[condition, yes, no]) => {
            let taken_is_known = terms.ite(condition.value, yes.known, no.known);
            let agree = match terms.sort(term) {
                Sort::Bool | Sort::Int => terms.equal(yes.value, no.value),
                _ => Term::FALSE,
            };
            let either_way = terms.all([yes.known, no.known, agree]);
            values[0] = terms.and(condition.known, condition.value);
            terms.ite(condition.known, taken_is_known, either_way)
        }
        _ => all_known,
    };
    Partial { known, value: terms.rebuild(term, &values) }
}
