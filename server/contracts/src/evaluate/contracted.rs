//! Calls of functions that have contracts. The body is always looked at too.

use std::rc::Rc;

use haskell::ir::{Annotation, Contract, ContractId, DefId, Expr, Name, Root, Site};
use prover::Fact;
use solver::Term;

use super::expr::Use;
use super::judge::Bench;
use super::{
    Action, Direction, Env, Evaluated, Event, Heaps, Judgement, Key, Machine, Status, Thunk, Ty,
};

/// How far a proof may rely on a function's contracts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trust {
    None,
    /// They are being proved together with that of this function, by induction on its calls.
    Hypothesis(DefId),
    /// They were proved of methods that never crash, which an instance need not be.
    UnlessInstancesCrash,
    Verified,
}

pub(crate) struct Contracts<'a> {
    trust: &'a dyn Fn(DefId) -> Trust,
    /// The contracts whose postconditions are being evaluated, which may mention their subjects.
    stating: Vec<DefId>,
    pub(super) is_in_invariant: bool,
    pub(crate) used_hypothesis: bool,
    pub(crate) used_rigid_method: bool,
}

impl<'a> Contracts<'a> {
    pub(super) fn new(trust: &'a dyn Fn(DefId) -> Trust) -> Contracts<'a> {
        Contracts {
            trust,
            stating: Vec::new(),
            is_in_invariant: false,
            used_hypothesis: false,
            used_rigid_method: false,
        }
    }
}

/// A contract, with its arrows taken apart.
#[derive(Clone)]
pub(crate) struct Signature {
    pub(crate) annotation: DefId,
    pub(crate) env: Env,
    pub(crate) arguments: Vec<(ContractId, Ty)>,
    pub(crate) result: (ContractId, Ty),
    pub(crate) is_assumed: bool,
}

pub(crate) struct ContractCall {
    pub(crate) signature: Signature,
    pub(crate) callee: Name,
    pub(crate) arguments: Vec<Thunk>,
    /// The call without its contract.
    pub(crate) result: Thunk,
    pub(crate) site: Site,
    pub(crate) trust: Trust,
    /// Whether its source is missing.
    pub(crate) is_external: bool,
}

impl Machine<'_> {
    /// The contract of an annotation, for its subject at type `ty`.
    pub(crate) fn contract_signature(&mut self, annotation: DefId, ty: Ty) -> Option<Signature> {
        let body = self.program.body(annotation);
        let Root::Annotation(
            kind @ (Annotation::Contract { subject, contract }
            | Annotation::Assume { subject, contract }),
        ) = &body.root
        else {
            return None;
        };
        let env = self.env_matching(
            annotation,
            self.program.inference(annotation).exprs.get(*subject)?,
            ty,
        );
        let (mut result, mut arguments) = (*contract, Vec::new());
        while let Contract::Function { argument, result: rest } = body.contracts[result] {
            arguments.push(argument);
            result = rest;
        }
        let (types, result_type) = self.types.split_exactly(ty, arguments.len());
        let (arguments, is_assumed) =
            (arguments.into_iter().zip(types).collect(), matches!(kind, Annotation::Assume { .. }));
        Some(Signature { annotation, env, arguments, result: (result, result_type), is_assumed })
    }

    fn subject(&self, annotation: DefId) -> Option<DefId> {
        let body = self.program.body(annotation);
        match body.root {
            Root::Annotation(
                Annotation::Contract { subject, .. } | Annotation::Assume { subject, .. },
            ) => match body.exprs[subject] {
                Expr::Global(def) => Some(def),
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn with_contracts(
        &mut self,
        annotations: &[DefId],
        name: &Name,
        mut inner: Evaluated,
        used: &Use,
    ) -> Evaluated {
        for &annotation in annotations {
            let Some(signature) = self.contract_signature(annotation, used.ty) else { continue };
            let (function, callee, own) = (Thunk::ready(inner), name.clone(), used.clone());
            inner = self.native(signature.arguments.len(), used, move |machine, arguments, _| {
                let call = ContractCall {
                    signature: signature.clone(),
                    callee: callee.clone(),
                    arguments: arguments.to_vec(),
                    result: machine.call_later(&function, arguments, own.site),
                    site: own.site,
                    trust: machine.trust(&signature, &own.env),
                    is_external: machine.subject(annotation).is_none(),
                };
                match machine.body(&signature.env).contracts[signature.result.0] {
                    Contract::Action { .. } => Action::Contracted(Rc::new(call)).into(),
                    _ if machine.is_library(annotation) => machine.with_library_fact(&call),
                    _ => machine.checked_call(&call),
                }
            });
        }
        inner
    }

    fn trust(&mut self, signature: &Signature, caller: &Env) -> Trust {
        if self.contracts.stating.contains(&signature.annotation) {
            return Trust::None;
        }
        match self.subject(signature.annotation) {
            _ if signature.is_assumed => Trust::Verified,
            // Only the library's own contracts on its functions are proved.
            Some(subject) if self.is_library(subject) && !self.is_library(signature.annotation) => {
                Trust::None
            }
            Some(subject) if self.is_proving() => match (self.contracts.trust)(subject) {
                // A predicate's call is no smaller than the call that it judges.
                Trust::Hypothesis(root)
                    if self.is_defining() || !self.runs_within(caller, root) =>
                {
                    Trust::None
                }
                trust => trust,
            },
            _ => Trust::None,
        }
    }

    fn judge_arguments(&mut self, call: &ContractCall, heaps: &Heaps) -> (Judgement, Env) {
        let key = Key::ROOT.with(&call.callee);
        let bench = Bench { direction: Direction::Check, heaps, site: call.site, key };
        let (mut env, mut all) = (call.signature.env.clone(), Judgement::TRIVIAL);
        for (&(contract, ty), argument) in call.signature.arguments.iter().zip(&call.arguments) {
            let judgement = self.judge(contract, argument, ty, &mut env, &bench);
            all = self.conjoin(all, judgement);
        }
        (all, env)
    }

    /// The events of a call that owes what `given` judges.
    pub(crate) fn debt(&mut self, call: &ContractCall, given: &Judgement) -> Status {
        let contracts = &self.body(&call.signature.env).contracts;
        let asks_nothing =
            call.signature.arguments.iter().all(|&(it, _)| contracts[it] == Contract::Any)
                && !matches!(contracts[call.signature.result.0], Contract::Action { .. });
        let owes = self.happening(
            Event::Owes { site: call.site, callee: call.callee.clone() },
            Term::from_bool(!asks_nothing),
        );
        let leans = Event::Leans {
            site: Site::Definition(call.signature.annotation),
            name: call.callee.clone(),
        };
        let leans = self.happening(leans, Term::from_bool(call.signature.is_assumed));
        let (owed, noted) = (self.owed(given, &call.callee, call.site), self.both(&owes, &leans));
        self.both(&noted, &owed)
    }

    fn checked_call(&mut self, call: &ContractCall) -> Evaluated {
        let (given, mut env) = self.judge_arguments(call, &Heaps::default());
        let debt = self.debt(call, &given);
        let (contract, ty) = call.signature.result;
        if call.trust == Trust::None || self.types.is_code(ty) {
            let result = self.force(&call.result);
            return self.after(&debt, result);
        }
        let (whole, is_met) = (self.reify(&call.result, ty), self.is_met(&given));
        let is_crash_free =
            !self.allows_crash(contract, &env) && call.trust != Trust::UnlessInstancesCrash;
        let is_settled = |event: &Event| {
            matches!(event, Event::Precondition { .. } | Event::Owes { .. })
                || is_crash_free && event.spoils_value()
                || call.is_external
                    && matches!(event, Event::Leans { site, .. } if *site == call.site)
        };
        let mut result = self.force(&call.result);
        if self.is_proving() && self.when(&whole.status, is_settled) != Term::FALSE {
            let status = self.keeping(&whole.status, |event| !is_settled(event));
            result = self.reflect_result(whole.term, ty, whole.origin.clone(), status);
        }
        let promised = self.promise(call, &Thunk::ready(result.clone()), &mut env);
        let terms = self.terms();
        let returns = if is_crash_free { whole.status.passes() } else { Term::TRUE };
        let (ends, holds) = (
            terms.and_not(is_met, whole.status.loops()),
            terms.or(promised.loops, promised.assumed),
        );
        let holds = terms.and(returns, holds);
        let claim = terms.implies(ends, holds);
        // A claim about a part that may crash says nothing of the term that completes that part.
        let claim = if is_crash_free {
            claim
        } else {
            let spoiled = self.when(&whole.status, Event::spoils_value);
            self.terms().or(spoiled, claim)
        };
        let known = self.knowing(claim, whole.term, &whole.status, call);
        let result = self.after(&known, result);
        self.after(&debt, result)
    }

    fn promise(&mut self, call: &ContractCall, result: &Thunk, env: &mut Env) -> Judgement {
        let (contract, ty) = call.signature.result;
        let bench = Bench {
            direction: Direction::Assume,
            heaps: &Heaps::default(),
            site: call.site,
            key: Key::ROOT,
        };
        self.contracts.stating.push(call.signature.annotation);
        let promised = self.judge(contract, result, ty, env, &bench);
        self.contracts.stating.pop();
        promised
    }

    /// A hypothesis may be used only of a call that is really made, or that is known to be smaller.
    fn knowing(
        &mut self,
        claim: Term,
        subject: Term,
        whole: &Status,
        call: &ContractCall,
    ) -> Status {
        match call.trust {
            Trust::Hypothesis(_) => {
                self.contracts.used_hypothesis = true;
                match whole.loops() {
                    Term::FALSE => self.happening(Event::Hypothesis(claim), Term::TRUE),
                    _ if self.types.is_flat(call.signature.result.1) => Status::passing(claim),
                    _ => Status::CLEAN,
                }
            }
            _ if self.is_proving() => {
                let subject = if call.signature.is_assumed || whole.loops() != Term::FALSE {
                    Term::TRUE
                } else {
                    subject
                };
                self.facts.push(Fact { subject, claim });
                Status::CLEAN
            }
            _ => Status::CLEAN,
        }
    }

    /// The library asks nothing of its arguments, and only a call that stays a term needs a fact.
    fn with_library_fact(&mut self, call: &ContractCall) -> Evaluated {
        let result = self.force(&call.result);
        let super::Value::Symbolic(symbolic) = &result.value else { return result };
        if call.trust == Trust::None || self.theory.callee(symbolic.term).is_none() {
            return result;
        }
        let mut env = call.signature.env.clone();
        for (&(contract, _), argument) in call.signature.arguments.iter().zip(&call.arguments) {
            if let Contract::Named { binding, .. } = self.body(&env).contracts[contract] {
                env.bind(binding, argument.clone());
            }
        }
        let promised = self.promise(call, &call.result, &mut env);
        let returns = self.surely_returns(&promised.status);
        let ends = self.terms().and_not(returns, promised.loops);
        let claim = self.terms().implies(ends, promised.assumed);
        let known = self.knowing(claim, symbolic.term, &promised.status, call);
        self.after(&known, result)
    }
}
