//! Turns an equation into a rule that rewrites towards simpler terms.

use rustc_hash::FxHashMap;
use solver::{Op, Sort, Term};

use crate::{FunctionId, Lemma, Role, Theory};

const LARGEST_RULE: usize = 48;

type Comparisons = FxHashMap<(Term, Term), bool>;

#[derive(Clone)]
pub(super) struct Rule {
    pub(super) variables: Vec<Term>,
    pub(super) from: Term,
    pub(super) to: Term,
}

pub(super) fn orient(theory: &mut Theory, lemma: &Lemma) -> Option<Rule> {
    if super::tree_size(&theory.terms, lemma.claim) > LARGEST_RULE {
        return None;
    }
    let (from, to) = readings(theory, lemma.claim).into_iter().find(|&(from, to)| {
        matches!(theory.role(from), Some(Role::Value(_))) && is_greater(theory, from, to)
    })?;
    Some(Rule { variables: lemma.variables.clone(), from, to })
}

/// The ways to read a formula as saying that one term equals another.
pub(super) fn readings(theory: &mut Theory, formula: Term) -> Vec<(Term, Term)> {
    let terms = &mut theory.terms;
    let arguments = terms.arguments(formula).clone();
    match *terms.op(formula) {
        Op::Equal if terms.sort(arguments[0]) == Sort::Int => {
            let gap = terms.subtract(arguments[0], arguments[1]);
            let multiples = terms.linear(gap).multiples;
            let units = multiples.into_iter().filter(|(_, it)| it.magnitude() == &1u32.into());
            units
                .map(|(atom, sign)| {
                    let zero = terms.scale(gap, sign);
                    (atom, terms.subtract(atom, zero))
                })
                .collect()
        }
        Op::Equal => vec![(arguments[0], arguments[1]), (arguments[1], arguments[0])],
        Op::Is(constructor) => match terms.sort(arguments[0]) {
            Sort::Data(id) if terms.constructors(id)[constructor as usize].is_empty() => {
                vec![(arguments[0], terms.construct(id, constructor, &[]))]
            }
            _ => Vec::new(),
        },
        Op::Not => vec![(arguments[0], Term::FALSE)],
        _ => vec![(formula, Term::TRUE)],
    }
}

/// The lexicographic path order, with every operation of the solver below every function.
pub(super) fn is_greater(theory: &Theory, left: Term, right: Term) -> bool {
    exceeds(theory, left, right, &mut FxHashMap::default())
}

fn exceeds(theory: &Theory, left: Term, right: Term, known: &mut Comparisons) -> bool {
    if let Some(&answer) = known.get(&(left, right)) {
        return answer;
    }
    let answer = compare(theory, left, right, known);
    known.insert((left, right), answer);
    answer
}

fn compare(theory: &Theory, left: Term, right: Term, known: &mut Comparisons) -> bool {
    let terms = &theory.terms;
    let (lefts, rights) = (terms.arguments(left), terms.arguments(right));
    if left == right || terms.is_variable(left) {
        return false;
    }
    if terms.is_variable(right) {
        return terms.mentions(left, |&it| it == right);
    }
    if lefts.iter().any(|&it| it == right || exceeds(theory, it, right, known)) {
        return true;
    }
    let leads = if terms.op(left) == terms.op(right) {
        let difference = lefts.iter().zip(rights.iter()).find(|(a, b)| a != b);
        difference.is_some_and(|(&a, &b)| exceeds(theory, a, b, known))
    } else {
        let rank = |it| theory.callee(it).map(|id| rank(theory, id));
        rank(left) > rank(right)
    };
    leads && rights.iter().all(|&it| exceeds(theory, left, it, known))
}

/// Loops with accumulators are rewritten away first, and measures are pushed inwards.
fn rank(theory: &Theory, id: FunctionId) -> impl Ord + use<> {
    let (terms, function) = (&theory.terms, theory.function(id));
    let sorts: Vec<_> = function.parameters.iter().map(|&it| terms.sort(it)).collect();
    let (mut accumulates, mut alike) = (false, 0);
    if let Some(body) = &function.body {
        let result = terms.sort(body.value);
        let grows = |(&argument, parameter): (&Term, &Term)| {
            argument != *parameter
                && terms.sort(argument) == result
                && !matches!(terms.op(argument), Op::Select { .. })
        };
        let mut calls = body.calls.iter();
        accumulates = calls.any(|it| it.arguments.iter().zip(&*function.parameters).any(grows));
        alike = sorts.iter().filter(|&&it| it == result).count();
    }
    (accumulates, std::cmp::Reverse(alike), theory.functions_under([id]).len(), id)
}
