//! Pattern matching, with guards that fall through.

use haskell::ir::{Arm, ExprId, Guarded, Name, Pattern, PatternId, Site};
use solver::Term;

use super::environment::Slot;
use super::{Env, Evaluated, Machine, Status, Thunk, Ty, Value};
use crate::project::bindings_of;

/// Whether a test succeeds, and the status of making it.
#[derive(Clone)]
pub(super) struct Test {
    pub(super) succeeds: Term,
    pub(super) status: Status,
}

impl Test {
    const SUCCESS: Test = Test { succeeds: Term::TRUE, status: Status::CLEAN };
    const FAILURE: Test = Test { succeeds: Term::FALSE, status: Status::CLEAN };
}

/// A right-hand side: whether it is taken, and its result if so.
struct Attempt {
    test: Test,
    result: Evaluated,
}

impl Machine<'_> {
    pub(super) fn first_match(
        &mut self,
        scrutinees: &[ExprId],
        arms: &[Arm],
        env: &Env,
        site: Site,
    ) -> Evaluated {
        let scrutinees: Vec<_> = scrutinees.iter().map(|&it| self.suspend(it, env)).collect();
        let attempt = self.first_of(arms, env, |machine, arm, mut env| {
            let test = machine.match_all(&arm.patterns, &scrutinees, &mut env, site);
            machine.provided(test, &arm.body, env, site)
        });
        let crash = self.crash(site, "no pattern matches");
        let result = self.choose(attempt.test.succeeds, attempt.result, crash);
        self.after(&attempt.test.status, result)
    }

    fn first_of<T>(
        &mut self,
        options: &[T],
        env: &Env,
        mut try_one: impl FnMut(&mut Self, &T, Env) -> Attempt,
    ) -> Attempt {
        let mut test = Test::FAILURE;
        let mut results = Vec::new();
        for option in options {
            let reached = self.terms().not(test.succeeds);
            if reached == Term::FALSE || test.status.passes() == Term::FALSE {
                break;
            }
            let mut env = env.clone();
            env.branches += u32::from(reached != Term::TRUE);
            let attempt = self.under(reached, |machine| try_one(machine, option, env));
            let status = self.only_if(reached, &attempt.test.status);
            test.status = self.then(&test.status, &status);
            test.succeeds = self.terms().or(test.succeeds, attempt.test.succeeds);
            if attempt.test.succeeds != Term::FALSE {
                results.push((attempt.test.succeeds, attempt.result));
            }
        }
        let last = results.pop().map_or_else(Evaluated::abandoned, |(_, result)| result);
        let result =
            results.into_iter().rfold(last, |rest, (taken, it)| self.choose(taken, it, rest));
        Attempt { test, result }
    }

    fn provided(&mut self, test: Test, then: &Guarded, mut env: Env, site: Site) -> Attempt {
        if test.succeeds == Term::FALSE {
            return Attempt { test, result: Evaluated::abandoned() };
        }
        env.branches += u32::from(test.succeeds != Term::TRUE);
        let inner = self.under(test.succeeds, |machine| machine.guarded(then, env, site));
        Attempt { test: self.and_also(&test, &inner.test), result: inner.result }
    }

    fn guarded(&mut self, guarded: &Guarded, mut env: Env, site: Site) -> Attempt {
        match guarded {
            Guarded::Expr(expr) => {
                Attempt { test: Test::SUCCESS, result: self.evaluate(*expr, &env) }
            }
            Guarded::Let { group, then } => {
                self.bind_group(&mut env, group);
                self.guarded(then, env, site)
            }
            Guarded::Guard { pattern, value, then } => {
                let value = self.suspend(*value, &env);
                let test = self.match_pattern(*pattern, &value, &mut env, site);
                self.provided(test, then, env, site)
            }
            Guarded::FirstOf(options) => {
                self.first_of(options, &env, |machine, it, env| machine.guarded(it, env, site))
            }
        }
    }

    fn and_also(&mut self, first: &Test, second: &Test) -> Test {
        let reached = self.only_if(first.succeeds, &second.status);
        Test {
            succeeds: self.terms().and(first.succeeds, second.succeeds),
            status: self.then(&first.status, &reached),
        }
    }

    fn match_all(
        &mut self,
        patterns: &[PatternId],
        values: &[Thunk],
        env: &mut Env,
        site: Site,
    ) -> Test {
        let mut test = Test::SUCCESS;
        for (&pattern, value) in patterns.iter().zip(values) {
            if test.succeeds == Term::FALSE {
                break;
            }
            let next = self
                .under(test.succeeds, |machine| machine.match_pattern(pattern, value, env, site));
            test = self.and_also(&test, &next);
        }
        test
    }

    pub(super) fn match_pattern(
        &mut self,
        pattern: PatternId,
        thunk: &Thunk,
        env: &mut Env,
        site: Site,
    ) -> Test {
        match &self.body(env).patterns[pattern] {
            Pattern::Wildcard => Test::SUCCESS,
            Pattern::Bind { binding, inner } => {
                env.bind(*binding, thunk.clone());
                inner.map_or(Test::SUCCESS, |inner| self.match_pattern(inner, thunk, env, site))
            }
            Pattern::Typed { pattern, .. } => self.match_pattern(*pattern, thunk, env, site),
            Pattern::Constructor { constructor, fields }
                if self.types.is_erased(constructor.data) =>
            {
                self.match_all(fields, std::slice::from_ref(thunk), env, site)
            }
            Pattern::Constructor { constructor, fields } => {
                self.when_forced(thunk, |machine, value| {
                    let ty = machine.type_of_pattern(env, pattern);
                    let parts = machine.take_apart(&value, *constructor, ty);
                    let outer = Test { succeeds: parts.condition, status: parts.status };
                    if outer.succeeds == Term::FALSE {
                        return outer;
                    }
                    let inner = machine
                        .under(outer.succeeds, |it| it.match_all(fields, &parts.fields, env, site));
                    machine.and_also(&outer, &inner)
                })
            }
            Pattern::View { function, result } => {
                let function = self.suspend(*function, env);
                let viewed = self.call_later(&function, std::slice::from_ref(thunk), site);
                self.match_pattern(*result, &viewed, env, site)
            }
            Pattern::Strict(inner) => self
                .when_forced(thunk, |machine, _| machine.match_pattern(*inner, thunk, env, site)),
            Pattern::Lazy(inner) => {
                self.match_lazily(*inner, thunk, env, site);
                Test::SUCCESS
            }
            Pattern::External { constructor, fields } => {
                let ty = self.type_of_pattern(env, pattern);
                let name = format!("{} of {}", constructor.name, constructor.modules.join(" or "));
                self.match_unseen(&name, (thunk.clone(), ty), fields, env, site)
            }
            Pattern::Unsupported { construct, parts } => {
                let ty = self.type_of_pattern(env, pattern);
                let reason = format!("{construct} is not understood");
                let bool = self.bool_type();
                let unknown = self.unsupported(&reason, &[(thunk.clone(), ty)], bool, site);
                let outer = self.as_test(unknown);
                let types: Vec<_> = parts.iter().map(|&it| self.type_of_pattern(env, it)).collect();
                let values: Vec<_> =
                    types.into_iter().map(|it| Thunk::ready(self.anything(it))).collect();
                let inner = self.match_all(parts, &values, env, site);
                self.and_also(&outer, &inner)
            }
        }
    }

    fn type_of_pattern(&mut self, env: &Env, pattern: PatternId) -> Ty {
        self.type_in(env, self.inference(env).patterns.get(pattern))
    }

    fn when_forced(&mut self, thunk: &Thunk, next: impl FnOnce(&mut Self, Value) -> Test) -> Test {
        let Evaluated { value, status } = self.force(thunk);
        let test = if matches!(value, Value::Absent) { Test::FAILURE } else { next(self, value) };
        Test { succeeds: test.succeeds, status: self.then(&status, &test.status) }
    }

    pub(super) fn as_test(&mut self, evaluated: Evaluated) -> Test {
        let bool = self.bool_type();
        let (succeeds, status) = self.scalar(&evaluated.value, bool);
        Test { succeeds, status: self.then(&evaluated.status, &status) }
    }

    /// Each variable makes the whole match when it is needed.
    fn match_lazily(&mut self, pattern: PatternId, thunk: &Thunk, env: &mut Env, site: Site) {
        let outer = env.clone();
        for binding in bindings_of(self.body(env), pattern) {
            let (thunk, mut inner) = (thunk.clone(), outer.clone());
            let part = self.delay(move |machine| {
                let test = machine.match_pattern(pattern, &thunk, &mut inner, site);
                let found =
                    |it: &mut Machine<'_>| match inner.find(binding).map(|local| &local.slot) {
                        Some(Slot::Value(_, part)) => it.force(part),
                        _ => Evaluated::abandoned(),
                    };
                let result = machine.branch(test.succeeds, found, |it| {
                    it.crash(site, "a lazy pattern does not match")
                });
                machine.after(&test.status, result)
            });
            env.bind(binding, part);
        }
    }

    /// The test and the fields of a constructor with no source are functions of the value.
    fn match_unseen(
        &mut self,
        name: &str,
        value: (Thunk, Ty),
        fields: &[(Option<Name>, PatternId)],
        env: &mut Env,
        site: Site,
    ) -> Test {
        let value = [value];
        let bool = self.bool_type();
        let outer = self.uninterpreted_call(&format!("is {name}"), &value, bool);
        let outer = self.as_test(outer);
        let mut values = Vec::new();
        for (position, (label, field)) in fields.iter().enumerate() {
            let label = label.as_ref().map_or(position.to_string(), Name::to_string);
            let ty = self.type_of_pattern(env, *field);
            values.push(Thunk::ready(self.uninterpreted_call(
                &format!("{label} in {name}"),
                &value,
                ty,
            )));
        }
        let patterns: Vec<_> = fields.iter().map(|&(_, field)| field).collect();
        let inner = self.match_all(&patterns, &values, env, site);
        self.and_also(&outer, &inner)
    }
}
