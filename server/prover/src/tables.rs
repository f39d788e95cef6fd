//! The theory of finite maps: each map is instantiated at each key that the query mentions.
//!
//! Each size brings a key of its own, so the work grows as the square of their number. Most come
//! from facts and seldom matter, so they wait until a query without them stays open.

use rustc_hash::FxHashSet;
use solver::{Term, TermSet};

use crate::{Role, TableSort, Theory};

/// A map may look up keys of its own at each key, so that every round multiplies them. Leaving
/// instances out can only lose a proof, and a query with so many is not asked anyway.
const MOST_INSTANCES: usize = 20_000;

#[derive(Default)]
pub(crate) struct Tables {
    keys: Vec<Term>,
    /// Maps given key by key, and sizes.
    quantified: Vec<Term>,
    done: FxHashSet<(Term, Option<Term>)>,
    instances: usize,
    /// While this is set, only the sizes in it are instantiated.
    focus: Option<TermSet>,
    waiting: Vec<Term>,
}

impl Tables {
    pub(crate) fn focused_on(theory: &Theory, formula: Term) -> Tables {
        Tables {
            focus: Some(theory.terms.subterms([formula]).into_iter().collect()),
            ..Tables::default()
        }
    }

    /// Gives whether any size was waiting.
    pub(crate) fn widen(&mut self) -> bool {
        let was_narrower = !self.waiting.is_empty();
        self.quantified.append(&mut self.waiting);
        self.focus = None;
        was_narrower
    }

    pub(crate) fn notice(&mut self, theory: &Theory, term: Term) {
        match theory.role(term) {
            Some(Role::Lookup) => self.add_key(theory.terms.arguments(term)[1]),
            Some(Role::Size(_)) if self.focus.as_ref().is_some_and(|it| !it.contains(&term)) => {
                self.waiting.push(term)
            }
            Some(Role::Table(_) | Role::Size(_)) => self.quantified.push(term),
            _ => {}
        }
    }

    fn add_key(&mut self, key: Term) {
        if !self.keys.contains(&key) {
            self.keys.push(key);
        }
    }

    /// The instances that have become due since the last call.
    pub(crate) fn instantiate(&mut self, theory: &mut Theory) -> Vec<Term> {
        let mut claims = Vec::new();
        for term in self.quantified.clone() {
            if let Some(&Role::Size(sort)) = theory.role(term)
                && self.done.insert((term, None))
            {
                let map = theory.terms.arguments(term)[0];
                let witness = theory.terms.apply(sort.witness, &[map]);
                let is_present = has_key(theory, sort, map, witness);
                let zero = theory.terms.number(0);
                let is_empty = theory.terms.equal(term, zero);
                claims.push(theory.terms.or(is_empty, is_present));
                self.add_key(witness);
            }
        }
        for &term in &self.quantified {
            for &key in &self.keys {
                if self.instances == MOST_INSTANCES {
                    return claims;
                }
                if self.done.insert((term, Some(key)))
                    && let Some(claim) = at_key(theory, term, key)
                {
                    self.instances += 1;
                    claims.push(claim);
                }
            }
        }
        claims
    }
}

fn at_key(theory: &mut Theory, term: Term, key: Term) -> Option<Term> {
    let mut arguments = theory.terms.arguments(term).to_vec();
    match theory.role(term)?.clone() {
        Role::Size(sort) if sort.key == theory.terms.sort(key) => {
            let is_present = has_key(theory, sort, arguments[0], key);
            let rest = theory.terms.offset(term, -1);
            let is_inhabited = theory.terms.non_negative(rest);
            Some(theory.terms.implies(is_present, is_inhabited))
        }
        Role::Table(table) if table.sort.key == theory.terms.sort(key) => {
            let terms = &mut theory.terms;
            let parameters = [&table.parameters[..], &[table.key]].concat();
            arguments.push(key);
            let [entry, fact] =
                [table.entry, table.fact].map(|it| terms.instantiate(it, &parameters, &arguments));
            let found = terms.apply(table.sort.lookup, &[term, key]);
            let equation = terms.equal(found, entry);
            Some(terms.and(equation, fact))
        }
        _ => None,
    }
}

fn has_key(theory: &mut Theory, sort: TableSort, map: Term, key: Term) -> Term {
    let entry = theory.terms.apply(sort.lookup, &[map, key]);
    theory.terms.is(1, entry)
}
