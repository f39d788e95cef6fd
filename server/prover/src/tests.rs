use solver::{DatatypeId, Solver, Sort, Symbol, Term};

use crate::{Body, Budget, Call, Effort, Fact, Function, Outcome, Prover, Theory};

/// Longer than any sample, so that testing cannot be what rejects a false claim.
const LONG: i32 = 20;

struct Lists {
    theory: Theory,
    list: DatatypeId,
}

impl Lists {
    fn new() -> Lists {
        let mut theory = Theory::default();
        let list = theory.terms.declare_datatype();
        theory.terms.define_datatype(list, vec![vec![], vec![Sort::Int, Sort::Data(list)]]);
        Lists { theory, list }
    }

    fn variable(&mut self) -> Term {
        self.theory.terms.new_variable(Sort::Data(self.list))
    }

    /// `f [] = start` and `f (_ : rest) = f rest + step`.
    fn counter(&mut self, start: Term, step: i32) -> Symbol {
        let list = self.variable();
        let terms = &mut self.theory.terms;
        let symbol = terms.new_symbol(Sort::Int);
        let (goes_on, rest) = (terms.is(1, list), terms.select(1, 1, list));
        let inner = terms.apply(symbol, &[rest]);
        let more = terms.offset(inner, step);
        let value = terms.ite(goes_on, more, start);
        let call = Call { condition: goes_on, arguments: vec![rest] };
        self.define(symbol, list, None, value, call);
        symbol
    }

    fn length(&mut self) -> Symbol {
        let zero = self.theory.terms.number(0);
        self.counter(zero, 1)
    }

    fn define(
        &mut self,
        value: Symbol,
        list: Term,
        returns: Option<Symbol>,
        body: Term,
        call: Call,
    ) {
        let passes = returns.map_or(Term::TRUE, |it| self.theory.terms.apply(it, &call.arguments));
        let id = self.theory.add_function(Function {
            name: "f".into(),
            parameters: [list].into(),
            value,
            returns,
            crashes: None,
            terminates: returns.is_none(),
            body: None,
        });
        let (crash, calls) = (Term::FALSE, vec![call]);
        self.theory.define(id, Body { value: body, passes, crash, calls, facts: Vec::new() });
    }

    fn reaches(&mut self, function: Symbol, list: Term, bound: i32) -> Term {
        let terms = &mut self.theory.terms;
        let (value, bound) = (terms.apply(function, &[list]), terms.number(bound));
        terms.at_most(bound, value)
    }

    fn is_impossible(&mut self, formula: Term, facts: &[Fact], effort: Effort) -> bool {
        let solver = Solver::default();
        let budget = Budget { steps: 100_000 };
        let prover =
            Prover { solver: &solver, budget, checkpoint: &|| (), failure: &Default::default() };
        prover.rule_out(&mut self.theory, formula, facts, effort) == Outcome::Impossible
    }
}

#[test]
fn only_a_thorough_proof_uses_induction() {
    let mut lists = Lists::new();
    let (length, list) = (lists.length(), lists.variable());
    let is_natural = lists.reaches(length, list, 0);
    let is_negative = lists.theory.terms.not(is_natural);
    assert!(!lists.is_impossible(is_negative, &[], Effort::Quick));
    assert!(lists.is_impossible(is_negative, &[], Effort::Thorough));
}

#[test]
fn what_only_a_long_list_satisfies_is_possible() {
    let mut lists = Lists::new();
    let (length, list) = (lists.length(), lists.variable());
    let is_long = lists.reaches(length, list, LONG);
    assert!(!lists.is_impossible(is_long, &[], Effort::Thorough));
    assert!(lists.theory.lemmas.is_empty());
}

#[test]
fn a_hypothesis_about_one_list_says_nothing_of_another() {
    let mut lists = Lists::new();
    let (length, short, other) = (lists.length(), lists.variable(), lists.variable());
    let [is_long, other_is_long] = [short, other].map(|it| lists.reaches(length, it, LONG));
    let facts = [Fact { subject: Term::TRUE, claim: lists.theory.terms.not(is_long) }];
    assert!(lists.is_impossible(is_long, &facts, Effort::Thorough));
    assert!(!lists.is_impossible(other_is_long, &facts, Effort::Thorough));
}

#[test]
fn a_variable_that_a_definition_mentions_is_not_generalised() {
    let mut lists = Lists::new();
    let (length, list) = (lists.length(), lists.variable());
    let start = lists.theory.terms.apply(length, &[list]);
    let doubled = lists.counter(start, 1);
    let is_long = lists.reaches(doubled, list, LONG);
    assert!(!lists.is_impossible(is_long, &[], Effort::Thorough));
}

#[test]
fn a_function_that_never_returns_proves_nothing() {
    let mut lists = Lists::new();
    let list = lists.variable();
    let terms = &mut lists.theory.terms;
    let (endless, returns) = (terms.new_symbol(Sort::Int), terms.new_symbol(Sort::Bool));
    let inner = terms.apply(endless, &[list]);
    let body = terms.offset(inner, 1);
    let call = Call { condition: Term::TRUE, arguments: vec![list] };
    lists.define(endless, list, Some(returns), body, call);
    let other = lists.variable();
    let is_large = lists.reaches(endless, other, LONG);
    assert!(!lists.is_impossible(is_large, &[], Effort::Thorough));
}

#[test]
fn a_conditional_that_blocks_a_call_proves_nothing() {
    let mut lists = Lists::new();
    let (pairs, list) = (lists.theory.terms.new_symbol(Sort::Int), lists.variable());
    let terms = &mut lists.theory.terms;
    let rest = terms.select(1, 1, list);
    let (has_one, has_two) = (terms.is(1, list), terms.is(1, rest));
    let after = terms.select(1, 1, rest);
    let (inner, zero) = (terms.apply(pairs, &[after]), terms.number(0));
    let more = terms.offset(inner, 1);
    let unless_short = terms.ite(has_two, more, zero);
    let body = terms.ite(has_one, unless_short, zero);
    let call = Call { condition: terms.and(has_one, has_two), arguments: vec![after] };
    lists.define(pairs, list, None, body, call);

    let tail = lists.variable();
    let terms = &mut lists.theory.terms;
    let is_longer = terms.new_variable(Sort::Bool);
    let longer = terms.construct(lists.list, 1, &[zero, tail]);
    let either = terms.ite(is_longer, longer, tail);
    let whole = terms.construct(lists.list, 1, &[zero, either]);
    let has_many = lists.reaches(pairs, whole, LONG);
    assert!(!lists.is_impossible(has_many, &[], Effort::Thorough));
}

#[test]
fn a_suffix_is_no_longer_than_its_list() {
    let mut lists = Lists::new();
    let (length, part, list) = (lists.length(), lists.variable(), lists.variable());
    let is_suffix = lists.theory.suffix(part, list);
    let [long_part, long_list] = [part, list].map(|it| lists.reaches(length, it, LONG));
    for (long, short, expected) in [(long_part, long_list, true), (long_list, long_part, false)] {
        let differ = lists.theory.terms.and_not(long, short);
        let formula = lists.theory.terms.and(is_suffix, differ);
        assert_eq!(lists.is_impossible(formula, &[], Effort::Thorough), expected);
    }
}
