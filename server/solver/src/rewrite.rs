//! Walking over terms, and substitution.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Op, Sort, Term, Terms};

pub type TermMap<T = Term> = FxHashMap<Term, T>;
pub type TermSet = FxHashSet<Term>;

impl Terms {
    /// Applies an operation, simplifying. Only a constructor needs to be told its `sort`.
    pub fn build(&mut self, op: &Op, arguments: &[Term], sort: Sort) -> Term {
        match (op, arguments) {
            (Op::Not, &[term]) => self.not(term),
            (Op::And, _) => self.all(arguments.iter().copied()),
            (Op::Ite, &[condition, yes, no]) => self.ite(condition, yes, no),
            (Op::Equal, &[left, right]) => self.equal(left, right),
            (Op::NonNegative, &[term]) => self.non_negative(term),
            (Op::Add, _) => self.sum(arguments),
            (Op::Scale(factor), &[term]) => self.scale(term, factor.clone()),
            (Op::Multiply, &[left, right]) => self.multiply(left, right),
            (Op::Divide, &[left, right]) => self.divide(left, right),
            (Op::Remainder, &[left, right]) => self.remainder(left, right),
            (Op::Is(constructor), &[term]) => self.is(*constructor, term),
            (Op::Select { constructor, field }, &[term]) => self.select(*constructor, *field, term),
            _ => self.intern(op.clone(), arguments, sort),
        }
    }

    /// The same operation on other arguments.
    pub fn rebuild(&mut self, term: Term, arguments: &[Term]) -> Term {
        if **self.arguments(term) == *arguments {
            return term;
        }
        self.build(&self.op(term).clone(), arguments, self.sort(term))
    }

    /// Replaces the keys of `replacements` at once, and adds to it the result for each subterm.
    pub fn substitute(&mut self, term: Term, replacements: &mut TermMap) -> Term {
        if let Some(&replacement) = replacements.get(&term) {
            return replacement;
        }
        let old = self.arguments(term).clone();
        if old.is_empty() {
            return term;
        }
        let first = self.substitute(old[0], replacements);
        let result = match (self.op(term), first.as_bool()) {
            (Op::Ite, Some(taken)) => self.substitute(old[if taken { 1 } else { 2 }], replacements),
            _ => {
                let new: Vec<_> = old.iter().map(|&it| self.substitute(it, replacements)).collect();
                self.rebuild(term, &new)
            }
        };
        replacements.insert(term, result);
        result
    }

    pub fn instantiate(&mut self, term: Term, parameters: &[Term], arguments: &[Term]) -> Term {
        let mut replacements = parameters.iter().copied().zip(arguments.iter().copied()).collect();
        self.substitute(term, &mut replacements)
    }

    /// Each subterm once, after its own arguments.
    pub fn subterms(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        self.new_subterms(roots, &mut TermSet::default())
    }

    /// As [`Terms::subterms`], for those not yet `seen`.
    pub fn new_subterms(
        &self,
        roots: impl IntoIterator<Item = Term>,
        seen: &mut TermSet,
    ) -> Vec<Term> {
        let mut order = Vec::new();
        let mut stack = Vec::new();
        for root in roots {
            if seen.insert(root) {
                stack.push((root, 0));
            }
            while let Some((term, next)) = stack.pop() {
                match self.arguments(term).get(next) {
                    None => order.push(term),
                    Some(&argument) => {
                        stack.push((term, next + 1));
                        if seen.insert(argument) {
                            stack.push((argument, 0));
                        }
                    }
                }
            }
        }
        order
    }

    pub fn mentions(&self, term: Term, wanted: impl FnMut(&Term) -> bool) -> bool {
        self.subterms([term]).iter().any(wanted)
    }

    pub fn variables(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut subterms = self.subterms(roots);
        subterms.retain(|&term| self.is_variable(term));
        subterms
    }
}
