//! Guesses lemmas. Each has passed the samples, and none is used before it is proved.

use solver::{Op, Sort, Term};

use super::Induction;
use super::order::is_greater;
use super::relations::relations;

const EQUATIONS_PER_PATTERN: usize = 2;
const EQUATIONS_TESTED: usize = 8;
const BOUNDS_PER_PATTERN: usize = 4;
const MOST_ATOMS: usize = 24;
const MOST_CONDITIONS: usize = 10;

impl Induction<'_> {
    pub(super) fn conjectures_about(&mut self, pattern: Term) -> Vec<Term> {
        let found = self.enumerate(pattern);
        let sort = self.terms().sort(pattern);
        let small = found.levels[..2].concat();
        let conditions = self.conditions(pattern, &small);
        let mut claims = Vec::new();
        if sort == Sort::Int {
            let mut atoms = self.of_sort(&small, sort);
            atoms.extend(found.alike.iter().filter(|&&it| self.calls([it]).len() == 1));
            let mut larger = self.of_sort(&found.levels[2], sort);
            larger.retain(|&it| !self.is_roundabout(it, pattern));
            claims.extend(self.linear_forms(pattern, &atoms, &larger));
            if claims.is_empty() || self.calls([pattern]).len() == 1 {
                claims.extend(self.bounds(pattern, &atoms, &conditions));
            }
            return claims;
        }
        if sort == Sort::Bool {
            claims = self.propositional_forms(pattern, &conditions);
        }
        let others = found.alike.iter().filter(|&&it| !self.is_roundabout(it, pattern));
        let others: Vec<_> = others.take(EQUATIONS_TESTED).collect();
        let equations = others.into_iter().map(|&it| self.terms().equal(pattern, it)).collect();
        claims.extend(self.plausible(equations, EQUATIONS_PER_PATTERN));
        if claims.is_empty() && sort == Sort::Bool {
            claims = self.implications(pattern, &conditions);
        }
        claims
    }

    /// A roundabout way to write the pattern, such as `take n (take n xs)`, is of no use.
    fn is_roundabout(&self, other: Term, pattern: Term) -> bool {
        let terms = &self.theory.terms;
        let subterms = terms.subterms([other]);
        let uses = subterms.iter().flat_map(|&it| terms.arguments(it).iter());
        let repeats =
            uses.filter(|&&it| terms.is_variable(it)).count() > terms.variables([other]).len();
        repeats && is_greater(self.theory, other, pattern)
    }

    fn of_sort(&self, terms: &[Term], sort: Sort) -> Vec<Term> {
        terms.iter().copied().filter(|&it| self.theory.terms.sort(it) == sort).collect()
    }

    /// The first few claims that no sample refutes, and that say something new.
    fn plausible(&mut self, claims: Vec<Term>, most: usize) -> Vec<Term> {
        let mut kept = Vec::new();
        for claim in claims {
            let denial = self.terms().not(claim);
            let parts = self.terms().conjuncts(denial);
            if kept.len() < most && !self.is_satisfied(&parts) && self.simplify(claim) != Term::TRUE
            {
                kept.push(claim);
            }
        }
        kept
    }

    /// Simple tests on the pattern's variables.
    fn conditions(&mut self, pattern: Term, small: &[Term]) -> Vec<Term> {
        let variables = self.variables([pattern]);
        let mut conditions = Vec::new();
        for (index, &one) in variables.iter().enumerate() {
            let sort = self.terms().sort(one);
            for other in self.of_sort(&variables[..index], sort) {
                conditions.push(self.terms().equal(one, other));
            }
        }
        // Unfolding a test of a list of one element gives the test of the element.
        let mut tests = self.of_sort(small, Sort::Bool);
        for call in self.calls(tests.clone()) {
            for (whole, singleton) in self.singletons(call, &variables) {
                let test = self.terms().instantiate(call, &[whole], &[singleton]);
                tests.push(self.simplify(test));
            }
        }
        for test in tests {
            let column = self.probes.column(self.theory, test);
            if column.contains(&Some(0)) && column.contains(&Some(1)) && !conditions.contains(&test)
            {
                conditions.push(test);
            }
        }
        conditions.truncate(MOST_CONDITIONS);
        conditions
    }

    /// Each list that the call is given, with each list of one of the variables.
    fn singletons(&mut self, call: Term, variables: &[Term]) -> Vec<(Term, Term)> {
        let terms = self.terms();
        let mut found = Vec::new();
        for &list in terms.arguments(call).clone().iter() {
            let Sort::Data(id) = terms.sort(list) else { continue };
            for &element in variables {
                if *terms.constructors(id) == [vec![], vec![terms.sort(element), Sort::Data(id)]] {
                    let empty = terms.construct(id, 0, &[]);
                    found.push((list, terms.construct(id, 1, &[element, empty])));
                }
            }
        }
        found
    }

    fn propositional_forms(&mut self, pattern: Term, conditions: &[Term]) -> Vec<Term> {
        let terms = self.terms();
        let mut forms = vec![Term::TRUE, Term::FALSE];
        for &condition in conditions {
            forms.extend([condition, terms.not(condition)]);
        }
        for (index, &one) in conditions.iter().enumerate() {
            for &other in &conditions[..index] {
                forms.extend([terms.and(one, other), terms.or(one, other)]);
            }
        }
        let claims = forms.into_iter().map(|form| terms.equal(pattern, form)).collect();
        self.plausible(claims, 1)
    }

    fn implications(&mut self, pattern: Term, conditions: &[Term]) -> Vec<Term> {
        let terms = self.terms();
        let (mut single, mut double) = (Vec::new(), Vec::new());
        for (index, &one) in conditions.iter().enumerate() {
            single.extend([terms.implies(one, pattern), terms.implies(pattern, one)]);
            single.push(terms.or(one, pattern));
            for &other in &conditions[..index] {
                let both = terms.and(one, other);
                double.push(terms.implies(both, pattern));
            }
        }
        let single = self.plausible(single, BOUNDS_PER_PATTERN);
        if single.is_empty() { self.plausible(double, 1) } else { single }
    }

    fn linear_forms(&mut self, pattern: Term, atoms: &[Term], larger: &[Term]) -> Option<Term> {
        let mut products = atoms.to_vec();
        for (index, &one) in atoms.iter().enumerate() {
            products.extend(atoms[..=index].iter().map(|&it| self.terms().multiply(one, it)));
        }
        [atoms.to_vec(), products, [atoms, larger].concat()].into_iter().find_map(|mut atoms| {
            atoms.truncate(MOST_ATOMS);
            atoms.push(pattern);
            let mut claims = self.linear_relations(&atoms);
            claims.retain(|&claim| self.theory.terms.mentions(claim, |&it| it == pattern));
            claims.pop()
        })
    }

    pub(super) fn linear_relations(&mut self, atoms: &[Term]) -> Vec<Term> {
        let one = self.terms().number(1);
        let (atoms, columns): (Vec<_>, Vec<_>) = std::iter::once(&one)
            .chain(atoms)
            .filter_map(|&atom| {
                let column = self.samples.column(self.theory, atom);
                Some((atom, column.iter().copied().collect::<Option<Vec<_>>>()?))
            })
            .unzip();
        self.spend(1);
        let terms = self.terms();
        let claims = relations(&columns).into_iter().map(|factors| {
            let parts: Vec<_> =
                atoms.iter().zip(factors).map(|(&it, by)| terms.scale(it, by)).collect();
            let (sum, zero) = (terms.sum(&parts), terms.number(0));
            terms.equal(sum, zero)
        });
        let claims = claims.collect();
        self.plausible(claims, usize::MAX)
    }

    fn bounds(&mut self, pattern: Term, atoms: &[Term], conditions: &[Term]) -> Vec<Term> {
        let zero = self.terms().number(0);
        let mut claims = Vec::new();
        for &atom in std::iter::once(&zero).chain(atoms) {
            for (low, high) in [(atom, pattern), (pattern, atom)] {
                let terms = self.terms();
                let bound = terms.at_most(low, high);
                let mut forms = vec![terms.less(low, high), bound];
                forms.extend(conditions.iter().map(|&it| terms.implies(it, bound)));
                claims.extend(self.plausible(forms, 1));
            }
        }
        claims.truncate(BOUNDS_PER_PATTERN);
        claims
    }

    /// What the rest of a list inherits from the list, and the bounds of its first element.
    pub(super) fn conjectures_about_suffix(&mut self, suffix: Term, calls: &[Term]) -> Vec<Term> {
        let [part, list] = self.terms().arguments(suffix)[..] else { return Vec::new() };
        let sort = self.terms().sort(list);
        let terms = &mut self.theory.terms;
        let [any_part, any_list] = [sort; 2].map(|it| terms.new_variable(it));
        let mut claims = Vec::new();
        let general = terms.rebuild(suffix, &[any_part, any_list]);
        for &call in calls.iter().filter(|&&it| it != suffix) {
            let arguments = terms.arguments(call).clone();
            let Some(position) = arguments.iter().position(|&it| it == list) else { continue };
            let mut arguments: Vec<_> =
                arguments.iter().map(|&it| terms.new_variable(terms.sort(it))).collect();
            let [of_part, of_list] = [any_part, any_list].map(|it| {
                arguments[position] = it;
                terms.rebuild(call, &arguments)
            });
            let inherited = match terms.sort(call) {
                Sort::Bool => [terms.implies(of_list, of_part), terms.implies(of_part, of_list)],
                Sort::Int => [terms.at_most(of_part, of_list), terms.at_most(of_list, of_part)],
                _ => continue,
            };
            claims.extend(inherited.map(|it| terms.implies(general, it)));
        }
        let element = terms.select(1, 0, part);
        if terms.sort(element) == Sort::Int && matches!(terms.op(list), Op::Apply(_)) {
            let sorts: Vec<_> = terms.arguments(list).iter().map(|&it| terms.sort(it)).collect();
            let arguments: Vec<_> = sorts.into_iter().map(|it| terms.new_variable(it)).collect();
            let made = terms.rebuild(list, &arguments);
            let (within, is_inhabited) =
                (terms.rebuild(suffix, &[any_part, made]), terms.is(1, any_part));
            let (premise, element) =
                (terms.and(within, is_inhabited), terms.select(1, 0, any_part));
            for bound in arguments {
                if terms.sort(bound) == Sort::Int {
                    let bounds = [terms.at_most(bound, element), terms.at_most(element, bound)];
                    claims.extend(bounds.map(|it| terms.implies(premise, it)));
                }
            }
        }
        self.plausible(claims, usize::MAX)
    }
}
