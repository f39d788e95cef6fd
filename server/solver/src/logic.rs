//! Connectives, conditionals, equality and datatypes.

use crate::{DatatypeId, Op, Sort, Term, Terms};

impl Terms {
    pub fn not(&mut self, term: Term) -> Term {
        match self.op(term) {
            Op::Bool(value) => Term::from_bool(!value),
            Op::Not => self.arguments(term)[0],
            _ => self.intern(Op::Not, &[term], Sort::Bool),
        }
    }

    /// The term of which this is the negation.
    pub fn negated(&self, term: Term) -> Option<Term> {
        (*self.op(term) == Op::Not).then(|| self.arguments(term)[0])
    }

    /// The terms whose conjunction this is.
    pub fn conjuncts(&self, term: Term) -> Vec<Term> {
        match self.op(term) {
            Op::And => self.arguments(term).to_vec(),
            Op::Bool(true) => Vec::new(),
            _ => vec![term],
        }
    }

    pub fn and(&mut self, left: Term, right: Term) -> Term {
        match (left, right) {
            (Term::FALSE, _) | (_, Term::FALSE) => Term::FALSE,
            (Term::TRUE, other) | (other, Term::TRUE) => other,
            _ => self.all([left, right]),
        }
    }

    pub fn all(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        let mut parts = Vec::new();
        for term in terms {
            match self.op(term) {
                Op::Bool(false) => return Term::FALSE,
                Op::Bool(true) => {}
                Op::And => parts.extend_from_slice(self.arguments(term)),
                _ => parts.push(term),
            }
        }
        parts.sort_unstable();
        parts.dedup();
        let has = |part: &Term| parts.binary_search(part).is_ok();
        let contradicts = |denied: Term| {
            has(&denied) || *self.op(denied) == Op::And && self.arguments(denied).iter().all(has)
        };
        if parts.iter().filter_map(|&part| self.negated(part)).any(contradicts) {
            return Term::FALSE;
        }
        match parts[..] {
            [] => Term::TRUE,
            [only] => only,
            _ => self.intern(Op::And, &parts, Sort::Bool),
        }
    }

    pub fn or(&mut self, left: Term, right: Term) -> Term {
        let (left, right) = (self.not(left), self.not(right));
        let neither = self.and(left, right);
        self.not(neither)
    }

    pub fn any(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        let denials: Vec<_> = terms.into_iter().map(|term| self.not(term)).collect();
        let none = self.all(denials);
        self.not(none)
    }

    pub fn and_not(&mut self, kept: Term, denied: Term) -> Term {
        let denial = self.not(denied);
        self.and(kept, denial)
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let failure = self.and_not(premise, conclusion);
        self.not(failure)
    }

    pub fn ite(&mut self, condition: Term, yes: Term, no: Term) -> Term {
        if let Some(value) = condition.as_bool() {
            return if value { yes } else { no };
        }
        if let Some(positive) = self.negated(condition) {
            return self.ite(positive, no, yes);
        }
        let (yes, no) = (self.decided(yes, condition, true), self.decided(no, condition, false));
        match (yes, no) {
            _ if yes == no => yes,
            (Term::TRUE, _) => self.or(condition, no),
            (Term::FALSE, _) => self.and_not(no, condition),
            (_, Term::TRUE) => self.implies(condition, yes),
            (_, Term::FALSE) => self.and(condition, yes),
            _ => self.intern(Op::Ite, &[condition, yes, no], self.sort(yes)),
        }
    }

    /// What `term` comes to at its top, where `condition` is known.
    fn decided(&self, term: Term, condition: Term, value: bool) -> Term {
        match self.as_ite(term) {
            Some([inner, yes, no]) if inner == condition => {
                if value {
                    yes
                } else {
                    no
                }
            }
            _ if term == condition => Term::from_bool(value),
            _ if self.negated(term) == Some(condition) => Term::from_bool(!value),
            _ => term,
        }
    }

    pub fn as_ite(&self, term: Term) -> Option<[Term; 3]> {
        (*self.op(term) == Op::Ite).then(|| self.arguments(term)[..].try_into().ok()).flatten()
    }

    pub fn equal(&mut self, left: Term, right: Term) -> Term {
        debug_assert_eq!(self.sort(left), self.sort(right));
        if left == right {
            return Term::TRUE;
        }
        if self.sort(left) == Sort::Int {
            return self.equal_numbers(left, right);
        }
        for (one, other) in [(left, right), (right, left)] {
            match (self.op(one).clone(), self.op(other).clone()) {
                (Op::Bool(true), _) => return other,
                (Op::Bool(false), _) => return self.not(other),
                (Op::Construct(a), Op::Construct(b)) if a != b => return Term::FALSE,
                (Op::Construct(_), Op::Construct(_)) => {
                    let (ones, others) =
                        (self.arguments(one).clone(), self.arguments(other).clone());
                    let pairs = ones.iter().zip(others.iter());
                    let fields: Vec<_> = pairs.map(|(&a, &b)| self.equal(a, b)).collect();
                    return self.all(fields);
                }
                (Op::Construct(constructor), _) if self.arguments(one).is_empty() => {
                    return self.is(constructor, other);
                }
                _ => {}
            }
        }
        self.intern(Op::Equal, &[left.min(right), left.max(right)], Sort::Bool)
    }

    pub fn construct(&mut self, datatype: DatatypeId, constructor: u32, fields: &[Term]) -> Term {
        self.intern(Op::Construct(constructor), fields, Sort::Data(datatype))
    }

    pub fn is(&mut self, constructor: u32, term: Term) -> Term {
        let count = self.constructors_of(term).len();
        match self.op(term) {
            _ if count == 1 => Term::TRUE,
            Op::Construct(built) => Term::from_bool(*built == constructor),
            Op::Ite => self.distribute(Op::Is(constructor), term),
            _ if count == 2 && constructor == 1 => {
                let first = self.is(0, term);
                self.not(first)
            }
            _ => self.intern(Op::Is(constructor), &[term], Sort::Bool),
        }
    }

    pub fn select(&mut self, constructor: u32, field: u32, term: Term) -> Term {
        let op = Op::Select { constructor, field };
        match self.op(term) {
            Op::Construct(built) if *built == constructor => self.arguments(term)[field as usize],
            Op::Ite => self.distribute(op, term),
            _ => {
                let sort = self.constructors_of(term)[constructor as usize][field as usize];
                self.intern(op, &[term], sort)
            }
        }
    }

    fn constructors_of(&self, term: Term) -> &[Vec<Sort>] {
        match self.sort(term) {
            Sort::Data(datatype) => self.constructors(datatype),
            other => panic!("a term of sort {other:?} has no constructors"),
        }
    }

    fn distribute(&mut self, op: Op, conditional: Term) -> Term {
        let key = (op, conditional);
        if let Some(&done) = self.distributed.get(&key) {
            return done;
        }
        let parts = self.arguments(conditional).clone();
        let [yes, no] =
            [parts[1], parts[2]].map(|branch| self.build(&key.0, &[branch], Sort::Bool));
        let result = self.ite(parts[0], yes, no);
        self.distributed.insert(key, result);
        result
    }
}
