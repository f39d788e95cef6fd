//! The T-transformation against the operational semantics of Demeyer and Vanhoof's Figure 6.
//!
//! A reducer by substitution gives a random program's result and final state. The verifier,
//! which knows only the transformed program, must prove just that outcome and refute any other.

use std::fmt::Write;

use fastrand::Rng;

use crate::sandbox::Sandbox;

#[derive(Clone, Debug)]
enum Expr {
    Number(i64),
    Variable(usize),
    Bad,
    Add(Box<Expr>, Box<Expr>),
    IfLess(Box<[Expr; 4]>),
    /// A function of the variable, and its argument.
    Apply(usize, Box<Expr>, Box<Expr>),
    Return(Box<Expr>),
    Bind(Box<Expr>, usize, Box<Expr>),
    Read(usize),
    Write(usize, Box<Expr>),
    Retry,
    OrElse(Box<Expr>, Box<Expr>),
}

type State = [Expr; 2];

impl Expr {
    fn is_final(&self) -> bool {
        matches!(self, Expr::Number(_) | Expr::Bad | Expr::Return(_) | Expr::Retry)
    }

    /// Every binder is distinct and every value closed, so nothing is captured.
    fn with(&self, variable: usize, value: &Expr) -> Expr {
        let inner = |it: &Expr| Box::new(it.with(variable, value));
        match self {
            Expr::Variable(own) if *own == variable => value.clone(),
            Expr::Add(a, b) => Expr::Add(inner(a), inner(b)),
            Expr::IfLess(parts) => Expr::IfLess(Box::new(parts.each_ref().map(|it| *inner(it)))),
            Expr::Apply(own, body, argument) => Expr::Apply(*own, inner(body), inner(argument)),
            Expr::Return(result) => Expr::Return(inner(result)),
            Expr::Bind(first, own, next) => Expr::Bind(inner(first), *own, inner(next)),
            Expr::Write(cell, content) => Expr::Write(*cell, inner(content)),
            Expr::OrElse(a, b) => Expr::OrElse(inner(a), inner(b)),
            other => other.clone(),
        }
    }

    fn reduce(mut self, state: &mut State) -> Expr {
        while !self.is_final() {
            self = self.step(state);
        }
        self
    }

    fn step(self, state: &mut State) -> Expr {
        let mut numbers = |a: Expr, b: Expr| match (a.reduce(state), b.reduce(state)) {
            (Expr::Number(a), Expr::Number(b)) => Some((a, b)),
            _ => None,
        };
        match self {
            Expr::Add(a, b) => numbers(*a, *b).map_or(Expr::Bad, |(a, b)| Expr::Number(a + b)),
            Expr::IfLess(parts) => {
                let [a, b, yes, no] = *parts;
                numbers(a, b).map_or(Expr::Bad, |(a, b)| if a < b { yes } else { no })
            }
            Expr::Apply(variable, body, argument) => body.with(variable, &argument),
            Expr::Read(cell) => Expr::Return(Box::new(state[cell].clone())),
            Expr::Write(cell, content) => {
                state[cell] = *content;
                Expr::Return(Box::new(Expr::Number(0)))
            }
            Expr::Bind(first, variable, next) => match *first {
                Expr::Return(result) => next.with(variable, &result),
                stopped if stopped.is_final() => stopped,
                running => Expr::Bind(Box::new(running.step(state)), variable, next),
            },
            Expr::OrElse(first, second) => {
                let mut trial = state.clone();
                match first.reduce(&mut trial) {
                    Expr::Retry => *second,
                    other => {
                        *state = trial;
                        other
                    }
                }
            }
            done => unreachable!("{done:?} has no step"),
        }
    }

    fn haskell(&self) -> String {
        match self {
            Expr::Number(value) => format!("({value} :: Integer)"),
            Expr::Variable(variable) => format!("v{variable}"),
            Expr::Bad => "BAD".to_owned(),
            Expr::Add(a, b) => format!("({} + {} :: Integer)", a.haskell(), b.haskell()),
            Expr::IfLess(parts) => {
                let [a, b, yes, no] = parts.each_ref().map(Expr::haskell);
                format!("(case ({a} :: Integer) < {b} of {{ True -> {yes}; False -> {no} }})")
            }
            Expr::Apply(variable, body, argument) => {
                format!("((\\v{variable} -> {}) {})", body.haskell(), argument.haskell())
            }
            Expr::Return(result) => format!("(return {})", result.haskell()),
            Expr::Bind(first, variable, next) => {
                format!("({} >>= \\v{variable} -> {})", first.haskell(), next.haskell())
            }
            Expr::Read(cell) => format!("(readTVar t{cell})"),
            Expr::Write(cell, content) => {
                format!("(writeTVar t{cell} {} >> return (0 :: Integer))", content.haskell())
            }
            Expr::Retry => "retry".to_owned(),
            Expr::OrElse(a, b) => format!("({} `orElse` {})", a.haskell(), b.haskell()),
        }
    }
}

/// The variables in scope are those below `bound`.
fn number(rng: &mut Rng, bound: usize, depth: u32) -> Expr {
    match rng.u32(..if depth == 0 { 20 } else { 30 }) {
        0 => Expr::Bad,
        1..=12 if bound > 0 => Expr::Variable(rng.usize(..bound)),
        1..=19 => Expr::Number(rng.i64(-3..4)),
        20..=26 => Expr::Add(
            Box::new(number(rng, bound, depth - 1)),
            Box::new(number(rng, bound, depth - 1)),
        ),
        _ => Expr::IfLess(Box::new([(); 4].map(|()| number(rng, bound, depth - 1)))),
    }
}

fn action(rng: &mut Rng, bound: usize, depth: u32) -> Expr {
    let inner = |rng: &mut Rng, bound| Box::new(action(rng, bound, depth - 1));
    match if depth == 0 { rng.u32(..9) } else { rng.u32(8..20) } {
        0..=2 => Expr::Read(rng.usize(..2)),
        3..=5 => Expr::Write(rng.usize(..2), Box::new(number(rng, bound, 2))),
        6 | 7 => Expr::Return(Box::new(number(rng, bound, 2))),
        8 => Expr::Retry,
        9..=14 => Expr::Bind(inner(rng, bound), bound, inner(rng, bound + 1)),
        15 | 16 => Expr::OrElse(inner(rng, bound), inner(rng, bound)),
        17 => Expr::Apply(bound, inner(rng, bound + 1), Box::new(number(rng, bound, 1))),
        _ => Expr::IfLess(Box::new([
            number(rng, bound, 1),
            number(rng, bound, 1),
            *inner(rng, bound),
            *inner(rng, bound),
        ])),
    }
}

#[test]
fn transformed_programs_give_the_same_result_and_state() {
    let mut rng = Rng::with_seed(6);
    let mut listing = String::new();
    let mut expected = Vec::new();
    for index in 0..150 {
        let (program, start) = (action(&mut rng, 0, 4), [(); 2].map(|()| rng.i64(-3..4)));
        let mut state = start.map(Expr::Number);
        let outcome = program.clone().reduce(&mut state);
        let parts = match &outcome {
            Expr::Return(result) => vec![(**result).clone(), state[0].clone(), state[1].clone()],
            _ => Vec::new(),
        };
        let values: Option<Vec<_>> =
            parts
                .into_iter()
                .map(|it| {
                    if let Expr::Number(value) = it.reduce(&mut state) { Some(value) } else { None }
                })
                .collect();
        let (claim, verdicts) = match (outcome, values.as_deref()) {
            (Expr::Retry, _) => ("False".to_owned(), ["verified"; 2]),
            (_, Some([result, first, second])) => (
                format!("(r, t0', t1') == ({result}, {first}, {second})"),
                ["verified", "violated"],
            ),
            _ => ("True".to_owned(), ["violated"; 2]),
        };
        for (name, claim) in [("same", claim.clone()), ("other", format!("not ({claim})"))] {
            let before = format!("{{(t0, t1) | t0 == {} && t1 == {}}}", start[0], start[1]);
            writeln!(listing, "{name}{index} :: STM Integer").unwrap();
            writeln!(
                listing,
                "{name}{index} :: || {before} <> {{(t0', t1') | True}} || {{r | {claim}}}"
            )
            .unwrap();
            writeln!(listing, "{name}{index} = {}", program.haskell()).unwrap();
        }
        expected.extend(verdicts);
    }
    let report =
        Sandbox::with(&[("listing.hs", &listing)]).run(&["check", "--format", "json"]).json();
    let verdicts: Vec<_> = report["obligations"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["verdict"].as_str().unwrap())
        .collect();
    assert_eq!(verdicts.len(), expected.len());
    for ((verdict, expected), lines) in
        verdicts.iter().zip(&expected).zip(listing.lines().collect::<Vec<_>>().chunks(3))
    {
        assert_eq!(verdict, expected, "{}", lines.join("\n"));
    }
    for pair in [["verified"; 2], ["verified", "violated"], ["violated"; 2]] {
        assert!(
            expected.chunks(2).filter(|it| **it == pair).count() >= 10,
            "few programs end as {pair:?}"
        );
    }
}
