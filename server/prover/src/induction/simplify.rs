//! Rewrites a term to an equal one, by definitions and by lemmas.

use solver::{Op, Sort, Term, TermMap, TermSet, Terms};

use super::order::Rule;
use crate::lemmas::matches;
use crate::{Role, Theory};

/// Rules and definitions together need not terminate.
const REWRITES_PER_TERM: u32 = 400;
const DEEPEST_REWRITE: u32 = 60;

#[derive(Default)]
pub(super) struct Simplifier {
    rules: Vec<Rule>,
    normal: TermMap,
    rewrites_left: u32,
    /// Terms visited so far.
    pub(super) work: usize,
}

pub(super) enum Unfolding {
    To(Term),
    /// The definition asks for the constructors of these terms.
    Blocked(Vec<Term>),
}

impl Simplifier {
    pub(super) fn add(&mut self, rule: Rule) {
        self.rules.push(rule);
        self.normal.clear();
    }

    pub(super) fn simplify(&mut self, theory: &mut Theory, term: Term) -> Term {
        self.rewrites_left = REWRITES_PER_TERM;
        self.visit(theory, term, 0)
    }

    fn visit(&mut self, theory: &mut Theory, term: Term, depth: u32) -> Term {
        if let Some(&normal) = self.normal.get(&term) {
            return normal;
        }
        self.work += 1;
        let old = theory.terms.arguments(term).clone();
        let Some(&first) = old.first() else { return term };
        let first = self.visit(theory, first, depth);
        let result = match (theory.terms.op(term), first.as_bool()) {
            (Op::Ite, Some(taken)) => self.visit(theory, old[if taken { 1 } else { 2 }], depth),
            _ => {
                let new: Vec<_> = old.iter().map(|&it| self.visit(theory, it, depth)).collect();
                let rebuilt = theory.terms.rebuild(term, &new);
                let may_rewrite = self.rewrites_left > 0 && depth < DEEPEST_REWRITE;
                match may_rewrite.then(|| self.rewrite(theory, rebuilt)).flatten() {
                    Some(next) => {
                        self.rewrites_left -= 1;
                        self.visit(theory, next, depth + 1)
                    }
                    None => rebuilt,
                }
            }
        };
        self.normal.insert(term, result);
        result
    }

    fn rewrite(&self, theory: &mut Theory, term: Term) -> Option<Term> {
        if *theory.terms.op(term) == Op::And {
            return join_fields(&mut theory.terms, term);
        }
        theory.callee(term)?;
        if let Some(lifted) = lift_conditional(&mut theory.terms, term) {
            return Some(lifted);
        }
        if let Unfolding::To(body) = unfold(theory, term) {
            return Some(body);
        }
        self.rules.iter().find_map(|rule| {
            let mut binding = TermMap::default();
            matches(&theory.terms, &rule.variables, rule.from, term, &mut binding)
                .then(|| theory.terms.substitute(rule.to, &mut binding))
        })
    }
}

/// Only a function that always returns equals its body without condition.
pub(super) fn unfold(theory: &mut Theory, call: Term) -> Unfolding {
    let stuck = Unfolding::Blocked(Vec::new());
    let Some(id) = theory.callee(call) else { return stuck };
    let function = theory.function(id).clone();
    let is_exact = matches!(theory.role(call), Some(Role::Value(_))) && function.is_total();
    let Some(body) = function.body else { return stuck };
    let terms = &mut theory.terms;
    let arguments = terms.arguments(call).clone();
    let mut actual: TermMap =
        function.parameters.iter().copied().zip(arguments.iter().copied()).collect();
    let result = terms.substitute(body.value, &mut actual);
    let mut given = TermSet::default();
    terms.new_subterms(arguments.iter().copied(), &mut given);
    let left = terms.new_subterms([result], &mut given);

    let (mut blockers, mut has_matched) = (Vec::new(), false);
    for test in terms.subterms([body.value]) {
        let is_pattern = matches!(terms.op(test), Op::Is(_))
            && function.parameters.contains(&whole_of(terms, terms.arguments(test)[0]));
        match actual.get(&test).filter(|_| is_pattern) {
            Some(outcome) if outcome.as_bool().is_some() => has_matched = true,
            Some(outcome) if left.contains(outcome) => {
                let tested = terms.arguments(*outcome).first();
                blockers.extend(tested.map(|&it| whole_of(terms, it)));
            }
            _ => {}
        }
    }
    let recurs = left.iter().any(|&it| terms.symbol(it) == Some(function.value));
    if is_exact && blockers.is_empty() && result != call && (has_matched || !recurs) {
        Unfolding::To(result)
    } else {
        Unfolding::Blocked(blockers)
    }
}

/// The term of which this one selects a part.
pub(super) fn whole_of(terms: &Terms, mut term: Term) -> Term {
    while matches!(terms.op(term), Op::Select { .. }) {
        term = terms.arguments(term)[0];
    }
    term
}

fn lift_conditional(terms: &mut Terms, call: Term) -> Option<Term> {
    let arguments = terms.arguments(call).clone();
    let mut data = arguments.iter().filter(|&&it| matches!(terms.sort(it), Sort::Data(_)));
    let [condition, ..] = data.find_map(|&it| terms.as_ite(it))?;
    let [yes, no] = [1, 2].map(|branch| {
        let chosen = arguments.iter().map(|&it| match terms.as_ite(it) {
            Some(parts) if parts[0] == condition => parts[branch],
            _ => it,
        });
        let chosen: Vec<_> = chosen.collect();
        terms.rebuild(call, &chosen)
    });
    Some(terms.ite(condition, yes, no))
}

/// A test for a constructor, with an equation for each of its fields, is one equation.
fn join_fields(terms: &mut Terms, conjunction: Term) -> Option<Term> {
    let parts = terms.conjuncts(conjunction);
    for &test in &parts {
        let Some((whole, constructor)) = super::constructor_test(terms, test) else { continue };
        let Sort::Data(id) = terms.sort(whole) else { continue };
        let count = terms.constructors(id)[constructor as usize].len() as u32;
        let equations = (0..count).map_while(|field| {
            let selected = terms.select(constructor, field, whole);
            parts.iter().find_map(|&part| Some((part, equated(terms, part, selected)?)))
        });
        let (used, fields): (Vec<_>, Vec<_>) = equations.unzip();
        if count > 0 && fields.len() == count as usize {
            let built = terms.construct(id, constructor, &fields);
            let equation = terms.equal(whole, built);
            let rest = parts.iter().copied().filter(|it| *it != test && !used.contains(it));
            return Some(terms.all(rest.chain([equation])));
        }
    }
    None
}

/// What the formula says that `term` is, if it says no more than that.
fn equated(terms: &mut Terms, formula: Term, term: Term) -> Option<Term> {
    match (terms.op(formula), &terms.arguments(formula)[..], terms.sort(term)) {
        (Op::Equal, &[one, other] | &[other, one], _) if one == term => Some(other),
        (&Op::Is(constructor), &[tested], Sort::Data(id))
            if tested == term && terms.constructors(id)[constructor as usize].is_empty() =>
        {
            Some(terms.construct(id, constructor, &[]))
        }
        _ => None,
    }
}
