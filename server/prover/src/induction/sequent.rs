//! One case of a proof by induction, and the hypotheses that it may use.
//!
//! The argument is by least counterexample. Each split of a variable adds that variable to a list
//! of measures, and makes the case that was split a hypothesis. An instance of the hypothesis may
//! be assumed only if it makes the sizes of its measures lexicographically smaller.

use std::cmp::Ordering;

use solver::{DatatypeId, Op, Sort, Term, TermMap, Terms};

use super::Induction;
use crate::lemmas::matches;

const INSTANCES_PER_HYPOTHESIS: usize = 6;
const MOST_KNOWN: usize = 32;
const NORMALISING_ROUNDS: usize = 12;

#[derive(Clone, Default)]
pub(super) struct Sequent {
    /// They are to be shown contradictory.
    pub(super) assumptions: Vec<Term>,
    /// Instances of hypotheses. They hold whether or not the assumptions do.
    pub(super) known: Vec<Term>,
    measures: Vec<Term>,
    hypotheses: Vec<Hypothesis>,
}

#[derive(Clone)]
struct Hypothesis {
    variables: Vec<Term>,
    claim: Term,
    measures: Vec<Term>,
    /// The variable that was split.
    position: usize,
    /// What each variable has become in the present case.
    present: Vec<Term>,
}

impl Sequent {
    pub(super) fn of(formula: Term) -> Sequent {
        Sequent { assumptions: vec![formula], ..Sequent::default() }
    }

    pub(super) fn assuming(&self, formula: Term) -> Sequent {
        let mut case = self.clone();
        case.assumptions.push(formula);
        case
    }

    pub(super) fn has_hypotheses(&self) -> bool {
        !self.hypotheses.is_empty()
    }

    pub(super) fn replace(&mut self, terms: &mut Terms, variable: Term, value: Term) {
        let mut replacements = TermMap::from_iter([(variable, value)]);
        let present = self.hypotheses.iter_mut().flat_map(|it| &mut it.present);
        let own = self.assumptions.iter_mut().chain(&mut self.known).chain(&mut self.measures);
        own.chain(present).for_each(|it| *it = terms.substitute(*it, &mut replacements));
    }
}

impl Induction<'_> {
    /// The sequent with itself as a hypothesis, for smaller values of the variable.
    pub(super) fn with_hypothesis(&mut self, sequent: &Sequent, variable: Term) -> Sequent {
        let mut next = sequent.clone();
        next.measures.push(variable);
        let variables = self.variables(next.assumptions.iter().chain(&next.measures).copied());
        let case = self.terms().all(next.assumptions.iter().copied());
        if let Some(position) = variables.iter().position(|&it| it == variable) {
            next.hypotheses.push(Hypothesis {
                claim: self.terms().not(case),
                measures: next.measures.clone(),
                position,
                present: variables.clone(),
                variables,
            });
        }
        next
    }

    /// Simplifies each assumption by the others, and solves for variables.
    pub(super) fn normalise(&mut self, sequent: &mut Sequent) {
        for _ in 0..NORMALISING_ROUNDS {
            let before = sequent.assumptions.clone();
            for index in 0..before.len() {
                let formula = std::mem::replace(&mut sequent.assumptions[index], Term::TRUE);
                sequent.assumptions[index] = self.in_context(formula, &sequent.assumptions);
            }
            let all = self.terms().all(sequent.assumptions.iter().copied());
            sequent.assumptions = self.terms().conjuncts(all);
            match sequent.assumptions.iter().find_map(|&it| self.solution(it)) {
                Some((variable, value)) => sequent.replace(self.terms(), variable, value),
                None if sequent.assumptions == before => break,
                None => {}
            }
        }
        for known in &mut sequent.known {
            *known = self.simplify(*known);
        }
        sequent.known.retain(|&it| it != Term::TRUE);
    }

    /// A formula that is equivalent to this one where the context holds.
    pub(super) fn in_context(&mut self, formula: Term, context: &[Term]) -> Term {
        let mut replacements = TermMap::default();
        for &given in context.iter().filter(|it| it.as_bool().is_none()) {
            match self.terms().negated(given) {
                Some(denied) => replacements.insert(denied, Term::FALSE),
                None => replacements.insert(given, Term::TRUE),
            };
            for (from, to) in super::order::readings(self.theory, given) {
                let terms = &self.theory.terms;
                if matches!(terms.op(to), Op::Construct(_)) && !terms.mentions(to, |&it| it == from)
                {
                    replacements.insert(from, to);
                }
            }
        }
        let simple = self.simplify(formula);
        let replaced = self.terms().substitute(simple, &mut replacements);
        self.simplify(replaced)
    }

    /// Whether a sample satisfies the formulas, once those that give a variable's value are solved.
    pub(super) fn is_satisfied(&mut self, formulas: &[Term]) -> bool {
        if self.has_example(formulas) {
            return true;
        }
        let mut case = Sequent { assumptions: formulas.to_vec(), ..Sequent::default() };
        let mut is_changed = false;
        for index in 0..formulas.len() {
            if let Some((variable, value)) = self.solution(case.assumptions[index]) {
                case.replace(self.terms(), variable, value);
                is_changed = true;
            }
        }
        is_changed && self.has_example(&case.assumptions)
    }

    fn solution(&mut self, formula: Term) -> Option<(Term, Term)> {
        if let Some((tested, constructor)) = super::constructor_test(self.terms(), formula)
            && self.is_variable(tested)
            && let Sort::Data(datatype) = self.terms().sort(tested)
        {
            return Some((tested, self.shapes(datatype).swap_remove(constructor as usize)));
        }
        super::order::readings(self.theory, formula).into_iter().find(|&(variable, value)| {
            self.is_variable(variable) && !self.theory.terms.mentions(value, |&it| it == variable)
        })
    }

    /// Each constructor of the datatype, applied to new variables.
    pub(super) fn shapes(&mut self, id: DatatypeId) -> Vec<Term> {
        let terms = self.terms();
        let constructors = terms.constructors(id).to_vec();
        (0..)
            .zip(constructors)
            .map(|(constructor, sorts)| {
                let fields: Vec<_> = sorts.into_iter().map(|it| terms.new_variable(it)).collect();
                terms.construct(id, constructor, &fields)
            })
            .collect()
    }

    /// Adds the instances of the hypotheses that speak of the calls in the assumptions.
    pub(super) fn recall(&mut self, sequent: &mut Sequent) {
        let calls = self.calls(sequent.assumptions.iter().copied());
        for hypothesis in &sequent.hypotheses {
            let mut instances = Vec::new();
            for mut binding in self.bindings(hypothesis, &calls) {
                let terms = self.terms();
                let measures: Vec<_> = hypothesis
                    .measures
                    .iter()
                    .map(|&it| terms.substitute(it, &mut binding))
                    .collect();
                if instances.len() < INSTANCES_PER_HYPOTHESIS
                    && is_earlier(terms, &measures, &sequent.measures)
                {
                    let instance = terms.substitute(hypothesis.claim, &mut binding);
                    if !instances.contains(&instance) {
                        instances.push(instance);
                    }
                }
            }
            for instance in instances {
                let instance = self.simplify(instance);
                if sequent.known.len() < MOST_KNOWN && !sequent.known.contains(&instance) {
                    sequent.known.push(instance);
                }
            }
        }
    }

    fn bindings(&self, hypothesis: &Hypothesis, calls: &[Term]) -> Vec<TermMap> {
        let (terms, variables) = (&self.theory.terms, &hypothesis.variables);
        let mut triggers = self.calls([hypothesis.claim]);
        triggers.reverse();
        let extended = |binding: &TermMap, trigger: Term, call: Term| {
            let mut binding = (terms.op(trigger) == terms.op(call)).then(|| binding.clone())?;
            matches(terms, variables, trigger, call, &mut binding).then_some(binding)
        };
        let mut seeds = Vec::new();
        for &trigger in &triggers {
            seeds.extend(calls.iter().filter_map(|&it| extended(&TermMap::default(), trigger, it)));
        }
        let (split, whole) =
            (variables[hypothesis.position], hypothesis.present[hypothesis.position]);
        let parts = terms.subterms([whole]).into_iter().rev();
        let parts = parts.filter(|&it| it != whole && terms.sort(it) == terms.sort(whole));
        seeds.extend(parts.map(|part| TermMap::from_iter([(split, part)])));
        for binding in &mut seeds {
            for &trigger in &triggers {
                if let Some(more) = calls.iter().find_map(|&it| extended(binding, trigger, it)) {
                    *binding = more;
                }
            }
            for (&variable, &value) in variables.iter().zip(&hypothesis.present) {
                binding.entry(variable).or_insert(value);
            }
        }
        seeds
    }
}

/// Whether the sizes of `new` come before those of `old`, whatever values the variables have.
fn is_earlier(terms: &Terms, new: &[Term], old: &[Term]) -> bool {
    let mut changes = new.iter().zip(old).map(|(&new, &old)| compare_sizes(terms, new, old));
    changes.find(|&it| it != Some(Ordering::Equal)) == Some(Some(Ordering::Less))
}

/// `Equal` stands for "no larger". A value's size is the number of its constructors.
fn compare_sizes(terms: &Terms, new: Term, old: Term) -> Option<Ordering> {
    let ((new_count, new_parts), (old_count, mut old_parts)) =
        (size(terms, new)?, size(terms, old)?);
    for part in new_parts {
        old_parts.swap_remove(old_parts.iter().position(|&it| it == part)?);
    }
    Some(new_count.cmp(&(old_count + old_parts.len())))
}

/// The constructors that are in plain sight, and the parts that have at least one more each.
fn size(terms: &Terms, term: Term) -> Option<(usize, Vec<Term>)> {
    const LARGEST: usize = 200;
    let (mut count, mut parts, mut pending) = (0, Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match (terms.op(term), terms.sort(term)) {
            _ if count > LARGEST => return None,
            (Op::Construct(_), _) => {
                count += 1;
                pending.extend(terms.arguments(term).iter());
            }
            (_, Sort::Data(_)) => parts.push(term),
            _ => {}
        }
    }
    Some((count, parts))
}
