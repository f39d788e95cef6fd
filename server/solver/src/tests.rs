use num_bigint::BigInt;
use proptest::prelude::*;

use crate::{Answer, Op, Query, Solver, Sort, Term, Terms, WorkerCommand};

fn ask(terms: &Terms, assertions: &[Term], wanted: &[Term]) -> Answer {
    Solver::default().answer(&Query::new(terms, assertions, wanted, 1_000_000), &|| {})
}

#[test]
fn wanted_values_are_the_smallest_in_order() {
    let mut terms = Terms::default();
    let [x, y, z] = [(); 3].map(|()| terms.new_variable(Sort::Int));
    let (total, large, zero) = (terms.sum(&[x, y]), terms.number(-1500), terms.number(0));
    let is_zero = terms.equal(z, zero);
    let assertions = [terms.at_most(total, large), terms.not(is_zero)];
    let expected = [0, -1500, 1].map(BigInt::from).to_vec();
    assert_eq!(ask(&terms, &assertions, &[x, y, z]), Answer::Satisfiable(expected));
}

#[test]
fn the_factors_of_a_product_are_the_smallest_too() {
    let mut terms = Terms::default();
    let [x, y] = [(); 2].map(|()| terms.new_variable(Sort::Int));
    let (product, six) = (terms.build(&Op::Multiply, &[x, y], Sort::Int), terms.number(6));
    let assertion = terms.equal(product, six);
    let expected = [1, 6].map(BigInt::from).to_vec();
    assert_eq!(ask(&terms, &[assertion], &[x, y]), Answer::Satisfiable(expected));
}

#[test]
fn a_large_query_with_a_product_is_decided() {
    let mut terms = Terms::default();
    let chain = [(); 300].map(|()| terms.new_variable(Sort::Int));
    let mut assertions = Vec::from_iter(chain.windows(2).map(|it| terms.at_most(it[0], it[1])));
    let (product, zero) = (terms.build(&Op::Multiply, &chain[..2], Sort::Int), terms.number(0));
    assertions.extend([terms.less(zero, chain[0]), terms.at_most(product, zero)]);
    assert_eq!(ask(&terms, &assertions, &[]), Answer::Unsatisfiable);
}

#[test]
fn a_list_is_not_its_own_tail() {
    let mut terms = Terms::default();
    let list = terms.declare_datatype();
    terms.define_datatype(list, vec![vec![], vec![Sort::Int, Sort::Data(list)]]);
    let items = terms.new_variable(Sort::Data(list));
    let tail = terms.select(1, 1, items);
    let assertions = [terms.is(1, items), terms.equal(items, tail)];
    assert_eq!(ask(&terms, &assertions, &[]), Answer::Unsatisfiable);
    assert_eq!(ask(&terms, &assertions[1..], &[]), Answer::Satisfiable(vec![]));
}

#[test]
fn a_query_does_not_depend_on_what_else_was_built() {
    let query_after = |unrelated: usize| {
        let mut terms = Terms::default();
        for _ in 0..unrelated {
            terms.new_variable(Sort::Bool);
        }
        let x = terms.new_variable(Sort::Int);
        let assertion = terms.non_negative(x);
        Query::new(&terms, &[assertion], &[], 1)
    };
    assert_eq!(query_after(0), query_after(7));
}

#[test]
fn a_worker_that_cannot_start_fails_the_query() {
    let command = WorkerCommand { program: "no such program".into(), arguments: Vec::new() };
    let query = Query::new(&Terms::default(), &[Term::TRUE], &[], 1);
    assert!(matches!(Solver::with_workers(command).answer(&query, &|| {}), Answer::Failed(_)));
}

/// The query is larger than a pipe holds, and `sleep` reads none of it.
#[cfg(unix)]
#[test]
fn a_worker_that_hangs_or_dies_fails_the_query() {
    let mut terms = Terms::default();
    let variables = Vec::from_iter((0..30_000).map(|_| terms.new_variable(Sort::Bool)));
    let query = Query::new(&terms, &variables, &[], 1);
    for (seconds, cause) in [("600", "it did not answer in time"), ("0", "it stopped")] {
        let command = WorkerCommand { program: "sleep".into(), arguments: vec![seconds.into()] };
        let solver = Solver::with_workers(command);
        assert_eq!(solver.answer(&query, &|| {}), Answer::Failed(cause.to_owned()));
        assert_eq!(solver.failures(), 1);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, failure_persistence: None, ..ProptestConfig::default() })]

    /// Each step builds one term twice, simplified and not, and Z3 compares them.
    #[test]
    fn simplification_keeps_the_meaning(steps in prop::collection::vec((0..11, any::<[usize; 3]>()), 1..16)) {
        let mut terms = Terms::default();
        let mut ints = vec![terms.new_variable(Sort::Int), terms.new_variable(Sort::Int)];
        ints.extend([-3, 0, 1].map(|value| terms.number(value)));
        let mut bools = vec![Term::TRUE, Term::FALSE, terms.new_variable(Sort::Bool)];
        for (kind, picks) in steps {
            let [a, b, _] = picks.map(|pick| ints[pick % ints.len()]);
            let [p, q, r] = picks.map(|pick| bools[pick % bools.len()]);
            let (op, arguments, sort) = match kind {
                0 => (Op::Not, vec![p], Sort::Bool),
                1 => (Op::And, vec![p, q, r], Sort::Bool),
                2 => (Op::Ite, vec![p, q, r], Sort::Bool),
                3 => (Op::Equal, vec![p, q], Sort::Bool),
                4 => (Op::Equal, vec![a, b], Sort::Bool),
                5 => (Op::NonNegative, vec![a], Sort::Bool),
                6 => (Op::Ite, vec![r, a, b], Sort::Int),
                7 => (Op::Add, vec![a, b], Sort::Int),
                8 => (Op::Scale((-2).into()), vec![a], Sort::Int),
                9 => (Op::Divide, vec![a, ints[2]], Sort::Int),
                _ => (Op::Remainder, vec![a, ints[2]], Sort::Int),
            };
            let simplified = terms.build(&op, &arguments, sort);
            let plain = terms.intern(op, &arguments, sort);
            let same = terms.intern(Op::Equal, &[simplified, plain], Sort::Bool);
            let differ = terms.intern(Op::Not, &[same], Sort::Bool);
            prop_assert_eq!(ask(&terms, &[differ], &[]), Answer::Unsatisfiable);
            if sort == Sort::Int { ints.push(simplified) } else { bools.push(simplified) }
        }
    }
}
