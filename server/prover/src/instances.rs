//! Gathers the instances of definitions, facts and lemmas that bear on a formula.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use solver::{Op, Term, TermMap, TermSet};

use crate::tables::Tables;
use crate::{Fact, FunctionId, Role, Theory, lemmas};

/// Unfoldings on known constructors are free, up to this many, since they make a call smaller.
const FREE_UNFOLDINGS: usize = 200;
/// Maps can make keys, and lemmas can make terms, without end.
const ROUNDS: usize = 4;

#[derive(Default)]
pub(crate) struct Instances {
    pub(crate) assertions: Vec<Term>,
    asserted: TermSet,
    seen: TermSet,
    /// Every call so far, in the order found.
    calls: Vec<Term>,
    folded: Vec<Term>,
    unfolded: FxHashSet<(FunctionId, Rc<[Term]>)>,
    free_unfoldings: usize,
    waiting: TermMap<Vec<Term>>,
    tables: Tables,
}

impl Instances {
    pub(crate) fn of(theory: &mut Theory, formula: Term, facts: &[Fact]) -> Instances {
        Instances::with(Tables::focused_on(theory, formula), theory, formula, facts)
    }

    /// The same, with the size of a map tied to none of its keys.
    pub(crate) fn fewest(theory: &mut Theory, formula: Term, facts: &[Fact]) -> Instances {
        Instances::with(Tables::focused_on(theory, Term::TRUE), theory, formula, facts)
    }

    fn with(tables: Tables, theory: &mut Theory, formula: Term, facts: &[Fact]) -> Instances {
        let mut instances = Instances { tables, ..Instances::default() };
        facts.iter().for_each(|&fact| instances.offer(theory, fact));
        instances.assert(theory, formula);
        instances.saturate(theory);
        instances
    }

    /// Whether no call is left to unfold.
    pub(crate) fn is_complete(&self) -> bool {
        self.folded.is_empty()
    }

    pub(crate) fn unfold_once(&mut self, theory: &mut Theory) {
        for call in std::mem::take(&mut self.folded) {
            self.unfold(theory, call);
        }
        self.saturate(theory);
    }

    /// Adds what was held back of the theory of maps, and gives whether there was any.
    pub(crate) fn widen(&mut self, theory: &mut Theory) -> bool {
        let is_wider = self.tables.widen();
        if is_wider {
            self.saturate(theory);
        }
        is_wider
    }

    fn saturate(&mut self, theory: &mut Theory) {
        for _ in 0..ROUNDS {
            let before = self.assertions.len();
            let mut claims = self.tables.instantiate(theory);
            claims.extend(lemmas::instantiate(theory, &theory.lemmas.clone(), &self.calls));
            claims.into_iter().for_each(|claim| self.assert(theory, claim));
            if self.assertions.len() == before {
                break;
            }
        }
    }

    fn offer(&mut self, theory: &mut Theory, fact: Fact) {
        if self.seen.contains(&fact.subject) || is_interpreted(theory, fact.subject) {
            self.assert(theory, fact.claim);
        } else {
            self.waiting.entry(fact.subject).or_default().push(fact.claim);
        }
    }

    fn assert(&mut self, theory: &mut Theory, claim: Term) {
        if claim == Term::TRUE || !self.asserted.insert(claim) {
            return;
        }
        self.assertions.push(claim);
        for term in theory.terms.new_subterms([claim], &mut self.seen) {
            for fact in self.waiting.remove(&term).unwrap_or_default() {
                self.assert(theory, fact);
            }
            self.notice(theory, term);
        }
    }

    fn notice(&mut self, theory: &mut Theory, term: Term) {
        match theory.role(term) {
            Some(Role::Value(id) | Role::Returns(id) | Role::Crashes(id)) => {
                let id = *id;
                self.calls.push(term);
                if self.free_unfoldings < FREE_UNFOLDINGS && makes_progress(theory, id, term) {
                    self.free_unfoldings += 1;
                    self.unfold(theory, term);
                } else {
                    self.folded.push(term);
                }
            }
            Some(&Role::Injection(inverse)) => {
                let argument = theory.terms.arguments(term)[0];
                let back = theory.terms.apply(inverse, &[term]);
                let claim = theory.terms.equal(back, argument);
                self.assert(theory, claim);
            }
            Some(_) => self.tables.notice(theory, term),
            None => {}
        }
    }

    fn unfold(&mut self, theory: &mut Theory, call: Term) {
        let Some(id) = theory.callee(call) else { return };
        let arguments = theory.terms.arguments(call).clone();
        let function = theory.function(id).clone();
        let Some(body) = function.body else { return };
        if !self.unfolded.insert((id, arguments.clone())) {
            return;
        }
        let terms = &mut theory.terms;
        let mut actual: TermMap =
            function.parameters.iter().copied().zip(arguments.iter().copied()).collect();
        let [value, passes, crash] =
            [body.value, body.passes, body.crash].map(|it| terms.substitute(it, &mut actual));
        let returns = function.returns.map_or(Term::TRUE, |it| terms.apply(it, &arguments));
        let crashes = function.crashes.map_or(Term::FALSE, |it| terms.apply(it, &arguments));
        let result = terms.apply(function.value, &arguments);
        let equation = terms.equal(result, value);
        let consequence = terms.and(passes, equation);
        let ends = if function.terminates { terms.or(returns, crashes) } else { Term::TRUE };
        let claims = [terms.implies(returns, consequence), terms.implies(crashes, crash), ends];
        for fact in &body.facts {
            let [subject, claim] =
                [fact.subject, fact.claim].map(|it| theory.terms.substitute(it, &mut actual));
            self.offer(theory, Fact { subject, claim });
        }
        claims.into_iter().for_each(|claim| self.assert(theory, claim));
    }
}

/// Simplification may have dissolved such a subject into a larger term.
fn is_interpreted(theory: &Theory, subject: Term) -> bool {
    theory.terms.symbol(subject).is_none()
}

/// Whether the call takes apart a value that is built, or chosen from built ones, right there.
fn makes_progress(theory: &Theory, id: FunctionId, call: Term) -> bool {
    let (terms, function) = (&theory.terms, theory.function(id));
    let Some(body) = function.body.as_ref().filter(|_| function.terminates) else { return false };
    let is_built = |mut term: Term| loop {
        match terms.as_ite(term) {
            Some([_, yes, _]) if matches!(terms.op(yes), Op::Construct(_)) => break true,
            Some([_, _, no]) => term = no,
            None => break matches!(terms.op(term), Op::Construct(_)),
        }
    };
    terms.arguments(call).iter().enumerate().any(|(position, &argument)| {
        let is_taken_apart =
            |inner: &crate::Call| matches!(terms.op(inner.arguments[position]), Op::Select { .. });
        is_built(argument) && body.calls.iter().any(is_taken_apart)
    })
}
