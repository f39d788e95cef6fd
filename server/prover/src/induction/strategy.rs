//! The order in which things are tried: the goal itself, then lemmas about what it calls.

use solver::{Sort, Term, TermMap, TermSet};

use super::search::{Failure, Means};
use super::sequent::Sequent;
use super::{Induction, tree_size};
use crate::{Fact, Lemma, Outcome, Role};

const ROUNDS: usize = 3;
const DEEPEST_NESTING: u32 = 3;
/// A larger goal, such as a transaction's, is tried with lemmas before it is tried whole.
const SMALL_GOAL: usize = 32;
/// A larger goal is proved through lemmas only.
const LARGEST_GOAL: usize = 300;
const MOST_STUCK_CALLS: usize = 200;
const PATTERNS_PER_ROUND: usize = 30;
const MOST_FACTS: usize = 24;
const STEPS_PER_GOAL_QUERY: usize = 20;

#[derive(Clone, Copy)]
pub(super) enum Standing {
    Open,
    Refuted,
    Satisfied,
    /// It is worth another try once there are more lemmas, or at a shallower nesting.
    Stuck {
        lemmas: usize,
        nesting: u32,
    },
}

impl Induction<'_> {
    pub(crate) fn rule_out(&mut self, formula: Term, facts: &[Fact]) -> bool {
        let (formula, suffixes) = self.define_suffixes(formula);
        let facts: &Vec<_> = &facts
            .iter()
            .map(|&fact| Fact { claim: self.define_suffixes(fact.claim).0, ..fact })
            .collect();
        let hypotheses = self.sort_facts(formula, facts);
        let whole = self.terms().and(formula, hypotheses);
        let all: Vec<_> = facts.iter().map(|it| it.claim).chain([formula]).collect();
        if self.has_example(&all) {
            return false;
        }
        let mut goals = vec![self.with_variables(formula), self.with_variables(whole)];
        goals.dedup();
        goals.retain(|&it| self.theory.terms.subterms([it]).len() <= LARGEST_GOAL);
        if self.follows_from_lemmas(formula, facts) {
            return true;
        }
        let is_small = |it: &Term| self.theory.terms.subterms([*it]).len() <= SMALL_GOAL;
        let small: Vec<_> = goals.iter().copied().filter(is_small).collect();
        if self.refute_any(&small, Means::Splitting) {
            return true;
        }
        let (mut examined, mut pending) = (TermSet::default(), Vec::new());
        for round in 0..ROUNDS {
            let before = self.theory.lemmas.len();
            self.with_share(2, |it| it.explore(whole, &suffixes, &mut examined, &mut pending));
            let after_easy = self.theory.lemmas.len();
            if after_easy > before && self.follows_from_lemmas(formula, facts) {
                return true;
            }
            self.with_share(2, |it| it.retry(&mut pending));
            let after_hard = self.theory.lemmas.len();
            if after_hard > after_easy && self.follows_from_lemmas(formula, facts)
                || (round == 0 || after_hard > before)
                    && self.refute_any(&goals, Means::Generalising)
            {
                return true;
            }
        }
        false
    }

    fn refute_any(&mut self, goals: &[Term], means: Means) -> bool {
        goals.iter().any(|&goal| self.with_share(3, |it| it.refute(goal, means)).is_ok())
    }

    /// The formula with calls of a function for its suffix tests, and those calls.
    fn define_suffixes(&mut self, formula: Term) -> (Term, Vec<Term>) {
        let mut definitions = TermMap::default();
        let mut calls = Vec::new();
        for term in self.theory.terms.subterms([formula]) {
            if matches!(self.theory.role(term), Some(Role::Suffix)) {
                let call = self.theory.defined_suffix(term);
                definitions.insert(term, call);
                calls.push(call);
            }
        }
        (self.terms().substitute(formula, &mut definitions), calls)
    }

    /// Takes the facts about the formula's calls for lemmas, and gives those that are hypotheses.
    fn sort_facts(&mut self, formula: Term, facts: &[Fact]) -> Term {
        let calls = self.calls([formula]);
        let general = facts.iter().filter(|it| calls.contains(&it.subject));
        for fact in general.take(MOST_FACTS) {
            let claim = self.canonical(fact.claim);
            let claim = self.simplify(claim);
            if self.unoriented.iter().all(|it| it.claim != claim) {
                self.unoriented.push(Lemma { variables: self.variables([claim]), claim });
            }
        }
        let hypotheses = facts.iter().filter(|it| it.subject == Term::TRUE);
        self.terms().all(hypotheses.map(|it| it.claim))
    }

    /// The formula with a variable for each argument of a call that is only a name for a value.
    fn with_variables(&mut self, formula: Term) -> Term {
        let mut names = TermMap::default();
        for call in self.calls([formula]) {
            for &argument in self.terms().arguments(call).clone().iter() {
                let is_name = self.theory.is_arbitrary(argument) && !self.is_variable(argument);
                let terms = self.terms();
                if is_name {
                    names
                        .entry(argument)
                        .or_insert_with(|| terms.new_variable(terms.sort(argument)));
                }
            }
        }
        let general = self.terms().substitute(formula, &mut names);
        self.canonical(general)
    }

    fn follows_from_lemmas(&mut self, formula: Term, facts: &[Fact]) -> bool {
        let simple = self.simplify(formula);
        let calls = self.calls([simple]);
        let mut parts = vec![formula, simple];
        for call in self.enclosing_calls(&calls) {
            let (simple, name) = (self.simplify(call), self.theory.terms.sort(call));
            let name = self.terms().new_variable(name);
            parts.extend([call, simple].map(|it| self.terms().equal(name, it)));
        }
        if parts.iter().all(|&it| it == formula) && self.theory.lemmas.is_empty() {
            return false;
        }
        let parts = self.with_lemmas(&parts);
        let formula = self.terms().all(parts);
        self.spend(STEPS_PER_GOAL_QUERY);
        self.prover.unfold(self.theory, formula, facts, crate::prove::SHALLOW)
            == Outcome::Impossible
    }

    /// Proves what it can of the conjectures about the goal, and about where its proof got stuck.
    fn explore(
        &mut self,
        goal: Term,
        suffixes: &[Term],
        examined: &mut TermSet,
        pending: &mut Vec<Term>,
    ) {
        let simple = self.simplify(goal);
        let mut calls = self.calls([simple]);
        calls.extend(self.enclosing_calls(&calls));
        calls.truncate(MOST_STUCK_CALLS);
        for &suffix in suffixes {
            let claims = self.conjectures_about_suffix(suffix, &calls);
            self.try_conjectures(claims, pending);
        }
        let mut patterns = self.patterns(&calls);
        patterns.retain(|it| !examined.contains(it));
        patterns.sort_by_key(|&it| tree_size(&self.theory.terms, it));
        let stuck = std::mem::take(&mut self.stuck);
        let mut further = self.patterns(&stuck);
        further.retain(|it| !examined.contains(it) && !patterns.contains(it));
        further.sort_by_key(|&it| tree_size(&self.theory.terms, it));
        patterns.extend(further);
        let mut left = PATTERNS_PER_ROUND;
        for pattern in patterns {
            if left > 0 && !self.is_spent() && self.simplify(pattern) == pattern {
                left -= 1;
                examined.insert(pattern);
                let claims = self.conjectures_about(pattern);
                self.try_conjectures(claims, pending);
            }
        }
        calls.retain(|&it| self.theory.terms.sort(it) == Sort::Int);
        calls.truncate(PATTERNS_PER_ROUND);
        let atoms = self.jointly(&calls);
        let claims = self.linear_relations(&atoms);
        self.try_conjectures(claims, pending);
    }

    fn retry(&mut self, pending: &mut Vec<Term>) {
        pending.sort_by_key(|&it| tree_size(&self.theory.terms, it));
        for claim in std::mem::take(pending) {
            let denial = self.terms().not(claim);
            if !self.with_share(3, |it| it.establish(denial)) {
                pending.push(claim);
            }
        }
    }

    /// Those that plain induction does not prove are left for later.
    fn try_conjectures(&mut self, claims: Vec<Term>, pending: &mut Vec<Term>) {
        for claim in claims {
            let returns = self.returns_of([claim]);
            let returns = self.terms().all(returns);
            let claim = self.terms().implies(returns, claim);
            let denial = self.terms().not(claim);
            let denial = self.simplify(denial);
            if denial == Term::FALSE || pending.contains(&claim) {
                continue;
            }
            match self.with_share(8, |it| it.refute(denial, Means::Splitting)) {
                Ok(()) => self.learn(denial),
                Err(Failure::Stuck) => pending.push(claim),
                Err(Failure::Satisfied) => {}
            }
        }
    }

    /// Refutes a formula for all values of its variables, and keeps that as a lemma.
    pub(super) fn establish(&mut self, formula: Term) -> bool {
        let (lemmas, nesting) = (self.theory.lemmas.len(), self.nesting);
        match self.attempts.get(&formula) {
            Some(Standing::Refuted) => return true,
            Some(Standing::Open | Standing::Satisfied) => return false,
            Some(&Standing::Stuck { lemmas: then, nesting: at })
                if then == lemmas && at <= nesting =>
            {
                return false;
            }
            _ if nesting == DEEPEST_NESTING || self.is_spent() => return false,
            _ => {}
        }
        self.attempts.insert(formula, Standing::Open);
        self.nesting += 1;
        let attempt = self.with_share(2, |it| it.refute(formula, Means::Generalising));
        self.nesting -= 1;
        let standing = match attempt {
            Ok(()) => Standing::Refuted,
            Err(Failure::Satisfied) => Standing::Satisfied,
            Err(Failure::Stuck) => Standing::Stuck { lemmas: self.theory.lemmas.len(), nesting },
        };
        self.attempts.insert(formula, standing);
        if attempt.is_ok() {
            self.learn(formula);
        }
        attempt.is_ok()
    }

    fn learn(&mut self, refuted: Term) {
        let claim = self.terms().not(refuted);
        let lemma = Lemma { variables: self.variables([claim]), claim };
        self.theory.lemmas.push(lemma.clone());
        self.adopt(lemma);
    }

    fn refute(&mut self, formula: Term, means: Means) -> Result<(), Failure> {
        let depths: &[u32] = match means {
            Means::Splitting => &[1, 3],
            Means::Generalising => &[1, 2, 4],
        };
        for (index, &splits) in depths.iter().enumerate() {
            match self.close(Sequent::of(formula), splits, means) {
                Err(Failure::Stuck) => {}
                settled => return settled,
            }
            if index == 0
                && self.needs_instances(&[formula])
                && self.refute_along_recursion(formula)
            {
                return Ok(());
            }
        }
        Err(Failure::Stuck)
    }

    pub(super) fn note_stuck(&mut self, assumptions: &[Term]) {
        if self.stuck.len() < MOST_STUCK_CALLS {
            self.stuck.extend(self.calls(assumptions.iter().copied()));
        }
    }
}
