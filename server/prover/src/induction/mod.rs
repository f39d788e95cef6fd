//! Proof by induction, with lemmas that are guessed from the goal.
//!
//! Everything here refutes formulas. A formula that is refuted without the goal's hypotheses is
//! false for all values of its variables, so its denial joins the theory's lemmas.

mod conjecture;
mod enumerate;
mod generalise;
mod order;
mod patterns;
mod relations;
mod samples;
mod scheme;
mod search;
mod sequent;
mod simplify;
mod strategy;

use rustc_hash::FxHashMap;
use solver::{Answer, Op, Sort, Term, TermMap, TermSet, Terms};

use self::samples::Samples;
use self::simplify::Simplifier;
use crate::instances::Instances;
use crate::{Budget, FunctionId, Lemma, Prover, Role, Theory, lemmas};

/// One step of the search, such as a small query, counts as this many of the solver's.
const SOLVER_STEPS_PER_STEP: u32 = 250;
/// The share of the budget that one small query may take.
const SMALL_QUERY_SHARE: u32 = 20;
const EVALUATIONS_PER_STEP: usize = 6000;
const REWRITES_PER_STEP: usize = 300;
const ASSERTIONS_PER_STEP: usize = 6;
const MOST_ASSERTIONS: usize = 400;
const MOST_LEMMA_INSTANCES: usize = 40;
const SAMPLES: usize = 200;
/// The fewer samples that sort many terms.
const PROBES: usize = 32;

pub(crate) struct Induction<'a> {
    prover: Prover<'a>,
    theory: &'a mut Theory,
    /// Variables that definitions or lemmas mention, and which therefore cannot vary.
    fixed: TermSet,
    /// The functions on which the goal depends.
    functions: Vec<FunctionId>,
    simplifier: Simplifier,
    /// The lemmas that are not rules of the simplifier.
    unoriented: Vec<Lemma>,
    samples: Samples,
    probes: Samples,
    /// The variables of each sort, in the order in which canonical terms use them.
    names: FxHashMap<Sort, Vec<Term>>,
    attempts: TermMap<strategy::Standing>,
    nesting: u32,
    /// The calls in cases where the search got stuck.
    stuck: Vec<Term>,
    steps: usize,
    limit: usize,
}

impl<'a> Induction<'a> {
    pub(crate) fn new(prover: Prover<'a>, theory: &'a mut Theory, goal: Term) -> Induction<'a> {
        let called = theory.terms.subterms([goal]).into_iter().filter_map(|it| theory.callee(it));
        let functions = theory.functions_under(called);
        let bodies =
            functions.iter().filter_map(|&it| Some(theory.function(it).body.as_ref()?.value));
        let subterms = theory.terms.subterms(bodies.chain([goal]));
        let numbers =
            subterms.iter().filter_map(|&it| i32::try_from(theory.terms.as_number(it)?).ok());
        let landmarks: Vec<_> =
            numbers.map(i64::from).filter(|it| it.abs() > 3).flat_map(|it| [it, -it]).collect();
        let mut induction = Induction {
            prover,
            fixed: theory.fixed_variables(),
            theory,
            functions,
            simplifier: Simplifier::default(),
            unoriented: Vec::new(),
            samples: Samples::new(SAMPLES, landmarks.clone()),
            probes: Samples::new(PROBES, landmarks),
            names: FxHashMap::default(),
            attempts: TermMap::default(),
            nesting: 0,
            stuck: Vec::new(),
            steps: 0,
            limit: (prover.budget.steps / SOLVER_STEPS_PER_STEP) as usize,
        };
        induction.theory.lemmas.clone().into_iter().for_each(|it| induction.adopt(it));
        induction
    }

    fn terms(&mut self) -> &mut Terms {
        &mut self.theory.terms
    }

    fn simplify(&mut self, term: Term) -> Term {
        self.simplifier.simplify(self.theory, term)
    }

    /// Whether some sample makes all the formulas true. Most that can be satisfied are so easily.
    fn has_example(&mut self, formulas: &[Term]) -> bool {
        self.probes.satisfy(self.theory, formulas) || self.samples.satisfy(self.theory, formulas)
    }

    fn spend(&mut self, steps: usize) {
        (self.prover.checkpoint)();
        self.steps += steps;
    }

    fn spent(&self) -> usize {
        let evaluations = self.samples.work + self.probes.work;
        self.steps + evaluations / EVALUATIONS_PER_STEP + self.simplifier.work / REWRITES_PER_STEP
    }

    fn is_spent(&self) -> bool {
        self.spent() >= self.limit
    }

    /// Lets the work take at most one of so many parts of the steps that are left.
    fn with_share<T>(&mut self, parts: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let (limit, spent) = (self.limit, self.spent());
        self.limit = limit.min(spent + limit.saturating_sub(spent) / parts);
        let result = work(self);
        self.limit = limit;
        result
    }

    fn is_variable(&self, term: Term) -> bool {
        self.theory.terms.is_variable(term)
            && self.theory.is_arbitrary(term)
            && !self.fixed.contains(&term)
    }

    fn variables(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut variables = self.theory.terms.variables(roots);
        variables.retain(|&it| self.is_variable(it));
        variables
    }

    /// Inner ones first.
    fn calls(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        self.theory.calls(roots)
    }

    /// The conditions under which the calls have the values that their definitions give.
    fn returns_of(&mut self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut conditions = Vec::new();
        for call in self.calls(roots) {
            if let Some(&Role::Value(id)) = self.theory.role(call)
                && let Some(returns) = self.theory.function(id).returns
            {
                let arguments = self.terms().arguments(call).clone();
                conditions.push(self.terms().apply(returns, &arguments));
            }
        }
        conditions
    }

    /// The term with its variables renamed, so that most terms that differ only so become one.
    fn canonical(&mut self, term: Term) -> Term {
        let (mut used, mut renaming) = (FxHashMap::<Sort, usize>::default(), TermMap::default());
        for variable in self.variables([term]) {
            let sort = self.theory.terms.sort(variable);
            let (names, used) =
                (self.names.entry(sort).or_default(), used.entry(sort).or_default());
            if names.len() == *used {
                names.push(self.theory.terms.new_variable(sort));
            }
            renaming.insert(variable, names[*used]);
            *used += 1;
        }
        self.terms().substitute(term, &mut renaming)
    }

    fn adopt(&mut self, lemma: Lemma) {
        let claim = self.simplify(lemma.claim);
        for claim in self.terms().conjuncts(claim) {
            let lemma = Lemma { variables: lemma.variables.clone(), claim };
            match order::orient(self.theory, &lemma) {
                Some(rule) => self.simplifier.add(rule),
                None => self.unoriented.push(lemma),
            }
        }
    }

    fn brief_prover(&self) -> Prover<'a> {
        let budget = Budget { steps: (self.prover.budget.steps / SMALL_QUERY_SHARE).max(1) };
        Prover { budget, ..self.prover }
    }

    fn ask(&mut self, assertions: &[Term]) -> Answer {
        let prover = self.brief_prover();
        let answer = prover.ask(self.theory, assertions, &[]);
        self.spend(match answer {
            Answer::Unsatisfiable | Answer::Satisfiable(_) => {
                1 + assertions.len() / ASSERTIONS_PER_STEP
            }
            _ => (prover.budget.steps / SOLVER_STEPS_PER_STEP) as usize,
        });
        answer
    }

    /// The formulas, and the instances of lemmas that bear on them.
    fn with_lemmas(&mut self, formulas: &[Term]) -> Vec<Term> {
        let mut all = formulas.to_vec();
        for _ in 0..2 {
            let calls = self.calls(all.iter().copied());
            for instance in lemmas::instantiate(self.theory, &self.unoriented, &calls) {
                if all.len() < formulas.len() + MOST_LEMMA_INSTANCES {
                    let instance = self.simplify(instance);
                    if instance != Term::TRUE && !all.contains(&instance) {
                        all.push(instance);
                    }
                }
            }
        }
        all
    }

    fn is_contradictory(&mut self, formulas: &[Term]) -> bool {
        if self.needs_instances(formulas) {
            return self.is_contradictory_unfolded(formulas, 1);
        }
        let assertions = self.with_lemmas(formulas);
        self.ask(&assertions) == Answer::Unsatisfiable
    }

    /// Whether the formulas have symbols that mean more than the simplifier knows.
    fn needs_instances(&self, formulas: &[Term]) -> bool {
        let subterms = self.theory.terms.subterms(formulas.iter().copied());
        subterms.into_iter().any(|term| match self.theory.role(term) {
            None | Some(Role::Unknown) => false,
            Some(&Role::Value(id)) => !self.theory.is_structural(id),
            Some(_) => true,
        })
    }

    fn is_contradictory_unfolded(&mut self, formulas: &[Term], unfoldings: usize) -> bool {
        let formulas = self.with_lemmas(formulas);
        let formula = self.terms().all(formulas);
        let mut instances = Instances::of(self.theory, formula, &[]);
        instances.widen(self.theory);
        for _ in 0..unfoldings {
            instances.unfold_once(self.theory);
            if instances.assertions.len() > MOST_ASSERTIONS {
                self.spend(MOST_ASSERTIONS / ASSERTIONS_PER_STEP);
                return false;
            }
            match self.ask(&instances.assertions) {
                Answer::Satisfiable(_) => {}
                answer => return answer == Answer::Unsatisfiable,
            }
        }
        false
    }
}

/// The size that the term has when it is written out.
fn tree_size(terms: &Terms, term: Term) -> usize {
    let mut sizes = TermMap::<usize>::default();
    for part in terms.subterms([term]) {
        let size =
            terms.arguments(part).iter().fold(1usize, |sum, it| sum.saturating_add(sizes[it]));
        sizes.insert(part, size);
    }
    sizes[&term]
}

/// The term and the constructor, if the formula says just that the one has the other.
fn constructor_test(terms: &Terms, formula: Term) -> Option<(Term, u32)> {
    let test = terms.negated(formula).unwrap_or(formula);
    let &Op::Is(constructor) = terms.op(test) else { return None };
    let tested = terms.arguments(test)[0];
    match terms.sort(tested) {
        _ if test == formula => Some((tested, constructor)),
        Sort::Data(id) if terms.constructors(id).len() == 2 => Some((tested, 1 - constructor)),
        _ => None,
    }
}
