//! What it takes for a value to satisfy a contract, and a value that is assumed to.

use std::rc::Rc;

use haskell::ir::{Claim, Contract, ContractId, Name, PatternId, Site};
use solver::Term;

use super::expr::Use;
use super::{Env, Evaluated, Event, Key, Machine, Origin, Shape, Status, Thunk, Ty};

/// What the variables hold before an action and after it, as far as that is known yet.
#[derive(Clone, Default)]
pub(crate) struct Heaps {
    pub(crate) before: Option<Reader>,
    pub(crate) after: Option<Reader>,
}

/// Gives the content of a variable of this content type.
pub(crate) type Reader = Rc<dyn Fn(&mut Machine<'_>, Term, Ty) -> Thunk>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    /// The value must be shown to satisfy the contract.
    Check,
    /// The value was made by [`Machine::satisfying`], so its functions do.
    Assume,
}

#[derive(Clone)]
pub(crate) struct Judgement {
    /// Of evaluating the parts of the value that must not crash.
    pub(crate) status: Status,
    /// For each claim, a condition that follows from its being false or crashing.
    pub(crate) broken: Vec<(Name, Term)>,
    /// Follows from every claim's being true.
    pub(crate) assumed: Term,
    /// Follows from a claim's diverging.
    pub(crate) loops: Term,
}

impl Judgement {
    pub(crate) const TRIVIAL: Judgement = Judgement {
        status: Status::CLEAN,
        broken: Vec::new(),
        assumed: Term::TRUE,
        loops: Term::FALSE,
    };
}

/// Where a contract is being applied.
#[derive(Clone)]
pub(crate) struct Bench<'h> {
    pub(crate) direction: Direction,
    pub(crate) heaps: &'h Heaps,
    pub(crate) site: Site,
    pub(crate) key: Key,
}

impl Machine<'_> {
    /// Binds the contract's variables in `env` as it goes.
    pub(crate) fn judge(
        &mut self,
        contract: ContractId,
        value: &Thunk,
        ty: Ty,
        env: &mut Env,
        bench: &Bench<'_>,
    ) -> Judgement {
        match &self.body(env).contracts[contract] {
            Contract::Any => Judgement::TRIVIAL,
            Contract::Ok => self.crash_free(value, ty),
            Contract::Named { binding, inner } => {
                env.bind(*binding, value.clone());
                self.judge(*inner, value, ty, env, bench)
            }
            Contract::Refined { pattern, claim } => {
                let whole = self.crash_free(value, ty);
                let refined = self.refinement(*pattern, claim, value, env, bench.site);
                self.conjoin(whole, refined)
            }
            Contract::Constructor { constructor, fields } => {
                let forced = self.force(value);
                let (condition, parts, status) = match self.types.is_erased(constructor.data) {
                    true => (Term::TRUE, vec![value.clone()], Status::CLEAN),
                    false => {
                        let parts = self.take_apart(&forced.value, *constructor, ty);
                        (parts.condition, parts.fields, self.then(&forced.status, &parts.status))
                    }
                };
                let mut inner = Judgement::TRIVIAL;
                for (position, (&field, ty)) in
                    fields.iter().zip(self.types.field_types(*constructor, ty)).enumerate()
                {
                    let part = parts
                        .get(position)
                        .cloned()
                        .unwrap_or_else(|| Thunk::ready(Evaluated::abandoned()));
                    let next = self.judge(field, &part, ty, env, bench);
                    inner = self.conjoin(inner, next);
                }
                let claim =
                    format!("it is built with `{}`", self.constructor_name(*constructor)).into();
                let is_other = self.terms().and_not(status.passes(), condition);
                let reached = self.terms().and(status.passes(), condition);
                let outer = Judgement {
                    broken: vec![(claim, is_other)],
                    assumed: reached,
                    loops: status.loops(),
                    status: status.perhaps(),
                };
                let inner = self.provided_that(reached, inner);
                self.conjoin(outer, inner)
            }
            Contract::List(element) => self.each_element(*element, value, ty, env, bench),
            Contract::Variable { before, after } => {
                let (variable, status) = self.force_scalar(value, ty);
                // Its type need not be a variable's, as while an import is half typed.
                let variable = self.cast(variable, self.variable_sort());
                let content = match self.types.shape(ty) {
                    Shape::Variable(content) => content,
                    _ => Ty::UNKNOWN,
                };
                for (binding, heap) in [(before, &bench.heaps.before), (after, &bench.heaps.after)]
                {
                    let held = match heap {
                        Some(read) => read(self, variable, content),
                        None => Thunk::ready(self.anything(content)),
                    };
                    env.bind(*binding, held);
                }
                Judgement { status: status.perhaps(), ..Judgement::TRIVIAL }
            }
            Contract::Function { .. } | Contract::Action { .. }
                if bench.direction == Direction::Assume =>
            {
                Judgement::TRIVIAL
            }
            Contract::Function { argument, result } => {
                let (parameters, rest) = self.types.split_exactly(ty, 1);
                let mut env = env.clone();
                let key = bench.key.with(contract.into_raw().into_u32());
                let input = self.satisfying(
                    *argument,
                    parameters[0],
                    &env,
                    key,
                    Origin { age: self.clock, ..Origin::default() },
                );
                let given = self.judge(
                    *argument,
                    &input,
                    parameters[0],
                    &mut env,
                    &Bench { direction: Direction::Assume, ..bench.clone() },
                );
                let output = self.call_later(value, &[input], bench.site);
                let judgement = self.judge(*result, &output, rest, &mut env, bench);
                let judgement = self.provided_that(given.assumed, judgement);
                // It holds of one argument, and says nothing of the others.
                Judgement { assumed: Term::TRUE, loops: Term::FALSE, ..judgement }
            }
            Contract::Action { .. } => {
                let reason = "the contract of an STM action is understood only as the result of a top-level function";
                Judgement {
                    status: self.unsupported(reason, &[(value.clone(), ty)], ty, bench.site).status,
                    ..Judgement::TRIVIAL
                }
            }
        }
    }

    /// The value may be infinite, or never be needed, so its returning is not to be assumed.
    fn crash_free(&mut self, value: &Thunk, ty: Ty) -> Judgement {
        Judgement { status: self.reify(value, ty).status.perhaps(), ..Judgement::TRIVIAL }
    }

    fn refinement(
        &mut self,
        pattern: PatternId,
        claim: &Claim,
        value: &Thunk,
        env: &mut Env,
        site: Site,
    ) -> Judgement {
        let matched = self.match_pattern(pattern, value, env, site);
        let predicate = self.branch(
            matched.succeeds,
            |it| it.predicate(claim, env),
            |it| it.boolean(Term::FALSE).into(),
        );
        let predicate = self.after(&matched.status, predicate);
        self.of_predicate(claim, predicate)
    }

    pub(crate) fn claim(&mut self, claim: &Claim, env: &Env) -> Judgement {
        let predicate = self.predicate(claim, env);
        self.of_predicate(claim, predicate)
    }

    fn of_predicate(&mut self, claim: &Claim, predicate: Evaluated) -> Judgement {
        let test = self.as_test(predicate);
        let crashes = self.when(&test.status, Event::spoils_value);
        let is_false = self.terms().and_not(test.status.passes(), test.succeeds);
        Judgement {
            status: self.informative(&test.status),
            broken: vec![(claim.text.clone(), self.terms().or(crashes, is_false))],
            assumed: self.terms().and(test.status.passes(), test.succeeds),
            loops: test.status.loops(),
        }
    }

    fn each_element(
        &mut self,
        element: ContractId,
        list: &Thunk,
        ty: Ty,
        env: &Env,
        bench: &Bench<'_>,
    ) -> Judgement {
        let (item, bool) = (self.types.last_argument(ty), self.bool_type());
        let (direction, site, key) = (bench.direction, bench.site, bench.key);
        let all = |machine: &mut Self, aspect: fn(&mut Machine<'_>, Judgement) -> Term| {
            let (env, test_type) = (env.clone(), machine.types.function(&[item], bool));
            let used =
                Use { ty: machine.types.function(&[test_type, ty], bool), site, env: env.clone() };
            let test = machine.native_at(1, test_type, site, move |machine, it, _| {
                let bench = Bench { direction, heaps: &Heaps::default(), site, key };
                let judgement = machine.judge(element, &it[0], item, &mut env.clone(), &bench);
                let holds = aspect(machine, judgement);
                machine.boolean(holds).into()
            });
            let holds = machine.call_global(
                machine.known.all_list,
                &[Thunk::ready(test), list.clone()],
                &used,
            );
            machine.as_test(holds)
        };
        let unbroken = all(self, |machine, judgement| {
            let crashes = machine.when(&judgement.status, Event::spoils_value);
            let broken =
                machine.terms().any(judgement.broken.iter().map(|&(_, it)| it).chain([crashes]));
            machine.terms().not(broken)
        });
        let assumed = all(self, |_, judgement| judgement.assumed);
        let sample = Thunk::ready(self.anything(item));
        let may_loop = self.is_proving()
            && self.judge(element, &sample, item, &mut env.clone(), bench).loops != Term::FALSE;
        let ends = if may_loop {
            all(self, |machine, it| machine.terms().not(it.loops)).succeeds
        } else {
            Term::TRUE
        };
        let status = match self.allows_crash(element, env) {
            true => unbroken.status.perhaps(),
            false => self.crash_free(list, ty).status,
        };
        let claim = self
            .first_claim(element, env)
            .unwrap_or_else(|| "each element meets its contract".into());
        let terms = self.terms();
        let may_loop = terms.not(ends);
        Judgement {
            status,
            broken: vec![(claim, terms.and_not(unbroken.status.passes(), unbroken.succeeds))],
            assumed: terms.and(assumed.status.passes(), assumed.succeeds),
            loops: terms.or(assumed.status.loops(), may_loop),
        }
    }

    pub(crate) fn conjoin(&mut self, mut first: Judgement, second: Judgement) -> Judgement {
        // A later claim may rely on an earlier one, as `head xs` does on `not (null xs)`.
        let earlier = self.terms().any(first.broken.iter().map(|&(_, it)| it));
        first.broken.extend(
            second.broken.into_iter().map(|(claim, it)| (claim, self.terms().and_not(it, earlier))),
        );
        Judgement {
            status: self.both(&first.status, &second.status),
            broken: first.broken,
            assumed: self.terms().and(first.assumed, second.assumed),
            loops: self.terms().or(first.loops, second.loops),
        }
    }

    fn provided_that(&mut self, condition: Term, judgement: Judgement) -> Judgement {
        Judgement {
            status: self.only_if(condition, &judgement.status),
            broken: judgement
                .broken
                .into_iter()
                .map(|(claim, it)| (claim, self.terms().and(condition, it)))
                .collect(),
            assumed: self.terms().implies(condition, judgement.assumed),
            loops: self.terms().and(condition, judgement.loops),
        }
    }

    fn parts(&self, contract: ContractId, env: &Env) -> Vec<ContractId> {
        match &self.body(env).contracts[contract] {
            Contract::Named { inner, .. } | Contract::List(inner) => vec![*inner],
            Contract::Constructor { fields, .. } => fields.clone(),
            _ => Vec::new(),
        }
    }

    fn has_part(
        &self,
        contract: ContractId,
        env: &Env,
        is_wanted: &dyn Fn(&Contract) -> bool,
    ) -> bool {
        is_wanted(&self.body(env).contracts[contract])
            || self.parts(contract, env).into_iter().any(|it| self.has_part(it, env, is_wanted))
    }

    /// Whether a value can satisfy it and still crash somewhere, for some argument.
    pub(crate) fn allows_crash(&self, contract: ContractId, env: &Env) -> bool {
        self.has_part(contract, env, &|it| {
            matches!(it, Contract::Any | Contract::Function { .. } | Contract::Action { .. })
        })
    }

    fn first_claim(&self, contract: ContractId, env: &Env) -> Option<Name> {
        match &self.body(env).contracts[contract] {
            Contract::Refined { claim, .. } => Some(claim.text.clone()),
            _ => self.parts(contract, env).into_iter().find_map(|it| self.first_claim(it, env)),
        }
    }

    /// Any value of the contract's form. Its claims are for the caller to assume.
    pub(crate) fn satisfying(
        &mut self,
        contract: ContractId,
        ty: Ty,
        env: &Env,
        key: Key,
        origin: Origin,
    ) -> Thunk {
        let input = self.input_from(ty, key, origin.clone());
        if !self.allows_crash(contract, env) {
            return input;
        }
        match &self.body(env).contracts[contract] {
            Contract::Named { inner, .. } => self.satisfying(*inner, ty, env, key, origin),
            Contract::Function { .. } => {
                let (env, site) = (env.clone(), Site::Definition(self.def(env)));
                self.delay(move |machine| machine.abiding(contract, input, ty, env, site))
            }
            Contract::Constructor { constructor, fields }
                if self.annotations.record(*constructor).is_none() =>
            {
                let types = self.types.field_types(*constructor, ty);
                let parts = fields.iter().zip(types).enumerate();
                let mut parts: Vec<_> = parts
                    .map(|(at, (&it, ty))| {
                        self.satisfying(it, ty, env, key.with(at), origin.clone())
                    })
                    .collect();
                match self.types.is_erased(constructor.data) {
                    true => parts.pop().unwrap_or(input),
                    false => Thunk::ready(self.data(ty, constructor.index, parts)),
                }
            }
            // A search tries only the crash of the whole, which such a contract rules out.
            Contract::Constructor { .. } | Contract::List(_) if !self.is_proving() => input,
            _ => self.tainted(&input, ty, key, Site::Definition(self.def(env))),
        }
    }

    /// The input, which may crash or diverge, or have parts that do.
    fn tainted(&mut self, input: &Thunk, ty: Ty, key: Key, site: Site) -> Thunk {
        const REASON: &str = "an argument under `Any` is demanded, and it may crash";
        let crashes = self.coin(key.with("crashes"));
        let crash = self.crashing_if(crashes, site, REASON);
        if !self.is_proving() {
            let input = input.clone();
            return self.delay(move |machine| {
                machine.branch(crashes, |it| it.crash(site, REASON), |it| it.force(&input))
            });
        }
        let status = Status::new(Term::TRUE, crashes, crash.events().to_vec());
        let whole = self.reify(input, ty);
        Thunk::ready(self.reflect_result(whole.term, ty, whole.origin, status))
    }

    /// A function argument: its caller owes its precondition, and may assume its postcondition.
    fn abiding(
        &mut self,
        contract: ContractId,
        function: Thunk,
        ty: Ty,
        env: Env,
        annotation: Site,
    ) -> Evaluated {
        let Contract::Function { argument, result } = self.body(&env).contracts[contract] else {
            return self.force(&function);
        };
        let (parameters, rest) = self.types.split_exactly(ty, 1);
        self.native_at(1, ty, annotation, move |machine, arguments, site| {
            let (mut env, heaps) = (env.clone(), Heaps::default());
            let bench = Bench { direction: Direction::Check, heaps: &heaps, site, key: Key::ROOT };
            let given = machine.judge(argument, &arguments[0], parameters[0], &mut env, &bench);
            let owed = machine.owed(&given, &"a function argument".into(), site);
            let clean = machine.input_like(&arguments[0], parameters[0], argument, &env);
            let output = machine.call_later(&function, &[clean], site);
            let called = match machine.body(&env).contracts[result] {
                Contract::Function { .. } => machine.abiding(result, output, rest, env, annotation),
                _ if machine.allows_crash(result, &env) => {
                    let tainted = machine.tainted(
                        &output,
                        rest,
                        Key::ROOT.with(result.into_raw().into_u32()),
                        annotation,
                    );
                    machine.force(&tainted)
                }
                _ => {
                    let promised = machine.judge(
                        result,
                        &output,
                        rest,
                        &mut env,
                        &Bench { direction: Direction::Assume, ..bench },
                    );
                    let is_met = machine.is_met(&given);
                    let holds = machine.terms().or(promised.loops, promised.assumed);
                    let passes = machine.terms().implies(is_met, holds);
                    let output = machine.force(&output);
                    machine.after(&Status::passing(passes), output)
                }
            };
            machine.after(&owed, called)
        })
    }

    /// An argument that the contract allows to crash does not make the call crash.
    fn input_like(&mut self, argument: &Thunk, ty: Ty, contract: ContractId, env: &Env) -> Thunk {
        if !self.allows_crash(contract, env) || !self.is_proving() {
            return argument.clone();
        }
        Thunk::ready(self.anything(ty))
    }

    /// Where this holds, the value certainly satisfies the contract.
    pub(crate) fn is_met(&mut self, judgement: &Judgement) -> Term {
        let crashes = self.when(&judgement.status, Event::spoils_value);
        let doubts = judgement.broken.iter().map(|&(_, it)| it).chain([crashes, judgement.loops]);
        let doubtful = self.terms().any(doubts);
        self.terms().not(doubtful)
    }

    /// The judgement of a call's arguments, as events at the call.
    pub(crate) fn owed(&mut self, judgement: &Judgement, callee: &Name, site: Site) -> Status {
        let crashes = self.when(&judgement.status, |event| {
            matches!(event, Event::Crash { .. } | Event::InnerFault)
        });
        let mut failures = vec![(Name::new("the argument does not crash"), crashes)];
        failures.extend(
            judgement
                .broken
                .iter()
                .map(|(claim, it)| (claim.clone(), self.terms().and_not(*it, crashes))),
        );
        if self.is_proving() {
            // The callee's proof takes its precondition as true, not merely as never false.
            let endless = self.terms().and_not(judgement.loops, judgement.status.loops());
            failures.push(("its precondition terminates".into(), endless));
        }
        let others = self.keeping(&judgement.status, |event| {
            !matches!(event, Event::Crash { .. } | Event::InnerFault)
        });
        let mut status = others.events_only();
        for (claim, condition) in failures {
            let failure = self
                .happening(Event::Precondition { site, callee: callee.clone(), claim }, condition);
            let stops = if self.is_proving() { Term::TRUE } else { self.terms().not(condition) };
            let failure = self.both(&failure, &Status::passing(stops));
            status = self.both(&status, &failure);
        }
        status
    }
}
