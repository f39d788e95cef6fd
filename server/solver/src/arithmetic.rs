//! Integers. Sums are kept in one normal form, so that `n + 1 - n` is `1`.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{Euclid, One, Signed, Zero};

use crate::{Op, Sort, Term, Terms};

/// A constant, plus a nonzero multiple of each atom.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    pub constant: BigInt,
    pub multiples: BTreeMap<Term, BigInt>,
}

impl Linear {
    fn add(&mut self, terms: &Terms, term: Term, factor: &BigInt) {
        match terms.op(term) {
            Op::Number(value) => self.constant += value * factor,
            Op::Add => terms.arguments(term).iter().for_each(|&it| self.add(terms, it, factor)),
            Op::Scale(scale) => self.add(terms, terms.arguments(term)[0], &(scale * factor)),
            _ => {
                let multiple = self.multiples.entry(term).or_default();
                *multiple += factor;
                if multiple.is_zero() {
                    self.multiples.remove(&term);
                }
            }
        }
    }

    fn starts_negative(&self) -> bool {
        self.multiples.values().next().is_some_and(Signed::is_negative)
    }

    fn negated(mut self) -> Linear {
        self.constant = -self.constant;
        self.multiples.values_mut().for_each(|multiple| *multiple = -&*multiple);
        self
    }
}

impl Terms {
    pub fn number(&mut self, value: impl Into<BigInt>) -> Term {
        self.intern(Op::Number(value.into()), &[], Sort::Int)
    }

    pub fn as_number(&self, term: Term) -> Option<&BigInt> {
        match self.op(term) {
            Op::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn linear(&self, term: Term) -> Linear {
        let mut linear = Linear::default();
        linear.add(self, term, &BigInt::one());
        linear
    }

    pub fn of_linear(&mut self, linear: Linear) -> Term {
        let mut parts = Vec::with_capacity(linear.multiples.len() + 1);
        for (atom, multiple) in linear.multiples {
            let is_bare = multiple.is_one();
            parts.push(if is_bare {
                atom
            } else {
                self.intern(Op::Scale(multiple), &[atom], Sort::Int)
            });
        }
        if parts.is_empty() || !linear.constant.is_zero() {
            parts.push(self.number(linear.constant));
        }
        match parts[..] {
            [only] => only,
            _ => self.intern(Op::Add, &parts, Sort::Int),
        }
    }

    pub fn sum(&mut self, parts: &[Term]) -> Term {
        let mut linear = Linear::default();
        parts.iter().for_each(|&part| linear.add(self, part, &BigInt::one()));
        self.of_linear(linear)
    }

    pub fn offset(&mut self, term: Term, by: impl Into<BigInt>) -> Term {
        let mut linear = self.linear(term);
        linear.constant += by.into();
        self.of_linear(linear)
    }

    pub fn subtract(&mut self, left: Term, right: Term) -> Term {
        let linear = self.difference(left, right);
        self.of_linear(linear)
    }

    fn difference(&self, left: Term, right: Term) -> Linear {
        let mut linear = self.linear(left);
        linear.add(self, right, &-BigInt::one());
        linear
    }

    pub fn scale(&mut self, term: Term, factor: impl Into<BigInt>) -> Term {
        let mut linear = Linear::default();
        linear.add(self, term, &factor.into());
        self.of_linear(linear)
    }

    pub fn multiply(&mut self, left: Term, right: Term) -> Term {
        match (self.as_number(left), self.as_number(right)) {
            (Some(factor), _) => self.scale(right, factor.clone()),
            (_, Some(factor)) => self.scale(left, factor.clone()),
            _ => self.intern(Op::Multiply, &[left.min(right), left.max(right)], Sort::Int),
        }
    }

    /// Euclidean: the remainder is never negative.
    pub fn divide(&mut self, left: Term, right: Term) -> Term {
        match (self.as_number(left), self.as_number(right)) {
            (_, Some(divisor)) if divisor.is_one() => left,
            (Some(value), Some(divisor)) if !divisor.is_zero() => {
                self.number(value.div_euclid(divisor))
            }
            _ => self.intern(Op::Divide, &[left, right], Sort::Int),
        }
    }

    pub fn remainder(&mut self, left: Term, right: Term) -> Term {
        match (self.as_number(left), self.as_number(right)) {
            (Some(value), Some(divisor)) if !divisor.is_zero() => {
                self.number(value.rem_euclid(divisor))
            }
            _ => self.intern(Op::Remainder, &[left, right], Sort::Int),
        }
    }

    pub fn at_most(&mut self, low: Term, high: Term) -> Term {
        let gap = self.subtract(high, low);
        self.non_negative(gap)
    }

    pub fn less(&mut self, low: Term, high: Term) -> Term {
        let reaches = self.at_most(high, low);
        self.not(reaches)
    }

    /// A comparison and its opposite share one atom, whose first multiple is positive.
    pub fn non_negative(&mut self, term: Term) -> Term {
        let linear = self.linear(term);
        if linear.multiples.is_empty() {
            return Term::from_bool(!linear.constant.is_negative());
        }
        if linear.starts_negative() {
            let mut opposite = linear.negated();
            opposite.constant -= 1;
            let opposite = self.of_linear(opposite);
            let holds = self.intern(Op::NonNegative, &[opposite], Sort::Bool);
            return self.not(holds);
        }
        self.intern(Op::NonNegative, &[term], Sort::Bool)
    }

    /// Keeps the two sides apart, with their common parts cancelled.
    pub(crate) fn equal_numbers(&mut self, left: Term, right: Term) -> Term {
        let mut gap = self.difference(left, right);
        if gap.multiples.is_empty() {
            return Term::from_bool(gap.constant.is_zero());
        }
        if gap.starts_negative() {
            gap = gap.negated();
        }
        let (positive, negative) = gap.multiples.into_iter().partition(|(_, it)| it.is_positive());
        let left = self.of_linear(Linear { constant: BigInt::zero(), multiples: positive });
        let right =
            self.of_linear(Linear { constant: gap.constant, multiples: negative }.negated());
        self.intern(Op::Equal, &[left, right], Sort::Bool)
    }
}
