//! Whether a recursion ends: some measures must fall, lexicographically, at each call.

use solver::{Op, Sort, Term, Terms};

use crate::{Call, Prover, Theory};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Falls,
    Stays,
    MayRise,
}

impl Prover<'_> {
    pub fn terminates(&self, theory: &mut Theory, parameters: &[Term], calls: &[Call]) -> bool {
        let mut measures: Vec<_> = parameters.to_vec();
        measures.retain(|&it| matches!(theory.terms.sort(it), Sort::Data(_)));
        measures.extend(integer_measures(&mut theory.terms, parameters, calls));
        let mut open: Vec<_> = calls.iter().collect();
        'next: while !open.is_empty() {
            for &measure in &measures {
                let changes: Vec<_> = open
                    .iter()
                    .map(|call| self.change(theory, measure, parameters, call))
                    .collect();
                if changes.contains(&Change::Falls) && !changes.contains(&Change::MayRise) {
                    let mut changes = changes.into_iter();
                    open.retain(|_| changes.next() == Some(Change::Stays));
                    continue 'next;
                }
            }
            return false;
        }
        true
    }

    fn change(
        &self,
        theory: &mut Theory,
        measure: Term,
        parameters: &[Term],
        call: &Call,
    ) -> Change {
        let after = theory.terms.instantiate(measure, parameters, &call.arguments);
        if after == measure {
            return Change::Stays;
        }
        let terms = &mut theory.terms;
        let falls = match terms.sort(measure) {
            Sort::Int => {
                let (is_lower, is_bounded) =
                    (terms.less(after, measure), terms.non_negative(measure));
                terms.and(is_lower, is_bounded)
            }
            _ => is_smaller(terms, after, measure),
        };
        let fails = terms.and_not(call.condition, falls);
        if falls != Term::FALSE && self.is_plainly_impossible(theory, fails) {
            return Change::Falls;
        }
        let same = theory.terms.equal(after, measure);
        let moves = theory.terms.and_not(call.condition, same);
        if self.is_plainly_impossible(theory, moves) { Change::Stays } else { Change::MayRise }
    }
}

/// The sides of the comparisons that guard the calls, and the integer parameters themselves.
fn integer_measures(terms: &mut Terms, parameters: &[Term], calls: &[Call]) -> Vec<Term> {
    let mut measures: Vec<_> =
        parameters.iter().copied().filter(|&it| terms.sort(it) == Sort::Int).collect();
    for comparison in terms.subterms(calls.iter().map(|call| call.condition)) {
        if *terms.op(comparison) != Op::NonNegative {
            continue;
        }
        let gap = terms.arguments(comparison)[0];
        // A measure that called the function would presume that it ends.
        if terms.linear(gap).multiples.keys().all(|atom| parameters.contains(atom)) {
            measures.extend([gap, terms.scale(gap, -1)]);
        }
    }
    measures
}

/// A condition under which `part` is a proper part of `whole`, or a copy of one.
fn is_smaller(terms: &mut Terms, part: Term, whole: Term) -> Term {
    let arguments = terms.arguments(part).clone();
    match *terms.op(part) {
        Op::Ite => {
            let [yes, no] = [arguments[1], arguments[2]].map(|it| is_smaller(terms, it, whole));
            terms.ite(arguments[0], yes, no)
        }
        Op::Select { constructor, .. } => {
            let is_built = terms.is(constructor, arguments[0]);
            let within = if arguments[0] == whole {
                Term::TRUE
            } else {
                is_smaller(terms, arguments[0], whole)
            };
            terms.and(is_built, within)
        }
        Op::Construct(_) => {
            let taken_from =
                arguments.iter().find(|&&it| matches!(terms.op(it), Op::Select { .. }));
            match taken_from.map(|&it| terms.arguments(it)[0]) {
                Some(original) if terms.sort(original) == terms.sort(part) => {
                    let (is_copy, within) =
                        (terms.equal(part, original), is_smaller(terms, original, whole));
                    terms.and(is_copy, within)
                }
                _ => Term::FALSE,
            }
        }
        _ => Term::FALSE,
    }
}
