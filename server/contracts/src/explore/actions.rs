//! The contracts of STM actions: at a call, and as something to prove.

use haskell::ir::{Contract, Site, State};
use solver::Term;

use super::stm::{Place, Ran};
use super::transaction::Access;
use super::{Explorer, Heap};
use crate::evaluate::{
    Bench, ContractCall, Direction, Env, Event, Heaps, Judgement, Key, Shape, Signature, Thunk,
    Trust, Ty,
};

/// A contract of an action, applied to its arguments.
pub(super) struct Applied<'c> {
    pub(super) signature: &'c Signature,
    pub(super) arguments: &'c [Thunk],
    pub(super) site: Site,
}

impl Explorer<'_> {
    /// The arguments and, if it is the contract of an action, the state before.
    pub(super) fn judge_before(
        &mut self,
        applied: &Applied<'_>,
        heaps: (&Heap, Option<&Heap>),
        direction: Direction,
    ) -> (Judgement, Env) {
        let readers = Heaps { before: Some(heaps.0.reader()), after: heaps.1.map(Heap::reader) };
        let bench = Bench { direction, heaps: &readers, site: applied.site, key: Key::ROOT };
        let (mut env, mut all) = (applied.signature.env.clone(), Judgement::TRIVIAL);
        for (&(contract, ty), argument) in applied.signature.arguments.iter().zip(applied.arguments)
        {
            let judgement = self.machine.judge(contract, argument, ty, &mut env, &bench);
            all = self.machine.conjoin(all, judgement);
        }
        if let Contract::Action { before, .. } =
            &self.machine.body(&env).contracts[applied.signature.result.0]
        {
            let judgement = self.judge_state(before, heaps.0, &mut env, &bench);
            all = self.machine.conjoin(all, judgement);
        }
        (all, env)
    }

    /// The state after an action, and its result.
    pub(super) fn judge_after(
        &mut self,
        applied: &Applied<'_>,
        before: &Heap,
        ran: &Ran,
        direction: Direction,
    ) -> Judgement {
        let (_, mut env) = self.judge_before(applied, (before, Some(&ran.heap)), Direction::Assume);
        let (contract, ty) = applied.signature.result;
        let Contract::Action { after, result, .. } = &self.machine.body(&env).contracts[contract]
        else {
            return Judgement::TRIVIAL;
        };
        let readers = Heaps { before: Some(before.reader()), after: Some(ran.heap.reader()) };
        let bench = Bench { direction, heaps: &readers, site: applied.site, key: Key::ROOT };
        let state = self.judge_state(after, &ran.heap, &mut env, &bench);
        let payload = self.machine.types.last_argument(ty);
        let returned = self.machine.judge(*result, &ran.result, payload, &mut env, &bench);
        self.machine.conjoin(state, returned)
    }

    fn judge_state(
        &mut self,
        state: &State,
        heap: &Heap,
        env: &mut Env,
        bench: &Bench<'_>,
    ) -> Judgement {
        let variables = self.variables_of(state, env);
        let (mut contents, types): (Vec<_>, Vec<_>) =
            variables.iter().map(|&(it, ty)| (heap.read(&mut self.machine, it, ty), ty)).unzip();
        let (value, ty) = match types[..] {
            [only] => (contents.remove(0), only),
            _ => {
                let name = if types.is_empty() {
                    "Unit".to_owned()
                } else {
                    format!("Tuple{}", types.len())
                };
                let tuple = self.machine.program.library_type("Interlock.Base", &name);
                let ty = tuple.map_or(Ty::UNKNOWN, |it| self.machine.types.data(it, &types));
                (Thunk::ready(self.machine.data(ty, 0, contents)), ty)
            }
        };
        self.machine.judge(state.contract, &value, ty, env, bench)
    }

    fn variables_of(&mut self, state: &State, env: &Env) -> Vec<(Term, Ty)> {
        let variables = state
            .variables
            .iter()
            .map(|&it| (self.machine.suspend(it, env), self.machine.type_of(env, it)));
        let variables: Vec<_> = variables.collect();
        variables.iter().filter_map(|(it, ty)| self.as_variable(it, *ty)).collect()
    }

    /// Its identity and the type of its content, if it is a variable.
    pub(super) fn as_variable(&mut self, value: &Thunk, ty: Ty) -> Option<(Term, Ty)> {
        match self.machine.types.shape(ty) {
            Shape::Variable(content) => Some((self.machine.force_scalar(value, ty).0, content)),
            _ => None,
        }
    }

    /// The top-level variables that the contract names, and the arguments that are variables.
    pub(super) fn named_variables(&mut self, applied: &Applied<'_>) -> Vec<(Term, Ty)> {
        let env = &applied.signature.env;
        let mut variables = Vec::new();
        if let Contract::Action { before, after, .. } =
            &self.machine.body(env).contracts[applied.signature.result.0]
        {
            variables = [self.variables_of(before, env), self.variables_of(after, env)].concat();
        }
        for (argument, &(_, ty)) in applied.arguments.iter().zip(&applied.signature.arguments) {
            variables.extend(self.as_variable(argument, ty));
        }
        variables
    }

    pub(super) fn run_contracted(&mut self, call: &ContractCall, place: &Place) -> Ran {
        let applied =
            Applied { signature: &call.signature, arguments: &call.arguments, site: call.site };
        let (given, _) = self.judge_before(&applied, (&place.heap, None), Direction::Check);
        let debt = self.machine.debt(call, &given);
        self.provided(&debt, place, |it, place| {
            if matches!(call.trust, Trust::None | Trust::UnlessInstancesCrash)
                || !it.machine.is_proving()
            {
                return it.run_stm(&call.result, place);
            }
            it.machine.contracts.used_hypothesis |= call.trust != Trust::Verified;
            it.scene().trusted_depth += 1;
            let ran = if call.is_external {
                it.as_promised(&applied, place)
            } else {
                it.run_stm(&call.result, place)
            };
            it.scene().trusted_depth -= 1;
            let promised = it.judge_after(&applied, &place.heap, &ran, Direction::Assume);
            let (is_met, spoiled) =
                (it.machine.is_met(&given), it.machine.when(&promised.status, Event::spoils_value));
            let holds = it.terms().any([promised.loops, spoiled, promised.assumed]);
            let known = it.terms().implies(is_met, holds);
            Ran { normal: it.terms().and(ran.normal, known), ..ran }
        })
    }

    /// An action without source writes the variables that its contract names, and no others.
    fn as_promised(&mut self, applied: &Applied<'_>, place: &Place) -> Ran {
        let mut heap = place.heap.clone();
        for (variable, ty) in self.named_variables(applied) {
            self.scene().accesses.push(Access { variable, ty, written_at: Some(applied.site) });
            heap = heap.write(variable, ty, self.machine.input(ty, place.position));
        }
        let payload = self.machine.types.last_argument(applied.signature.result.1);
        self.any_ending(payload, heap, place)
    }
}
