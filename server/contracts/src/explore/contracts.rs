//! The goals of a function's contract, and of a lemma.

use base::ObligationKind;
use haskell::ir::{self, Annotation, Contract, DefId, Site};

use super::actions::Applied;
use super::root::Entry;
use super::witness::View;
use super::{Context, Duty, Explorer, Goal, Problem, Target, Thread};
use crate::evaluate::{Bench, Direction, Event, Heaps, Judgement, Key, Signature};

/// What a counterexample calls the value that breaks a postcondition.
const RESULT: &str = "the result";

impl Explorer<'_> {
    pub(super) fn against_contract(
        &mut self,
        mut entry: Entry,
        signature: &Signature,
        target: &Target,
    ) {
        let (contract, ty) = signature.result;
        let applied = Applied { signature, arguments: &entry.arguments.clone(), site: target.site };
        let form = &self.machine.body(&signature.env).contracts[contract];
        if let Contract::Action { .. } = form {
            let Entry { result, heap, context, mut thread, .. } = entry;
            let ran = self
                .staged(&heap, None, &context, &mut thread, |it, place| it.run_stm(&result, place));
            let context = Context { path: self.terms().and(context.path, ran.normal), ..context };
            let judgement = self.judge_after(&applied, &heap, &ran, Direction::Check);
            let mut variables = self.named_variables(&applied);
            variables.extend(
                self.found
                    .scenes
                    .last()
                    .iter()
                    .flat_map(|it| &it.accesses)
                    .map(|it| (it.variable, it.ty)),
            );
            let view = View { variables, before: Some(heap), after: Some(ran.heap.clone()) };
            self.conclude(&judgement, target, view, &context, &mut thread);
            let context = Context {
                duty: Duty { minds_crashes: false, is_returned: true, ..context.duty.clone() },
                ..context
            };
            let payload = self.machine.types.last_argument(ty);
            return self.release(&ran.result, payload, target.site, &context, &mut thread);
        }
        if !matches!(form, Contract::Any | Contract::Ok) {
            let (_, mut env) = self.judge_before(&applied, (&entry.heap, None), Direction::Assume);
            let bench = Bench {
                direction: Direction::Check,
                heaps: &Heaps::default(),
                site: target.site,
                key: entry.context.position,
            };
            let judgement = self.machine.judge(contract, &entry.result, ty, &mut env, &bench);
            let mut thread = entry.thread.clone();
            thread.named.push((RESULT.into(), entry.result.clone(), ty));
            let context = Context {
                duty: Duty { is_returned: true, ..entry.context.duty.clone() },
                ..entry.context.clone()
            };
            // What diverges satisfies anything, whether or not the claim looks at it.
            let returns = self.machine.force(&entry.result).status.passes();
            let broken = judgement
                .broken
                .iter()
                .map(|(claim, it)| (claim.clone(), self.terms().and(returns, *it)))
                .collect();
            self.conclude(
                &Judgement { broken, ..judgement },
                target,
                View::default(),
                &context,
                &mut thread,
            );
            entry.context.duty.minds_crashes = false;
        }
        self.run_entry(entry);
    }

    fn conclude(
        &mut self,
        judgement: &Judgement,
        target: &Target,
        view: View,
        context: &Context,
        thread: &mut Thread,
    ) {
        let first_goal = self.found.goals.len();
        self.absorb(&judgement.status, context, thread);
        self.found.goals[first_goal..].iter_mut().for_each(|goal| {
            goal.view = View { after: None, ..view.clone() };
            goal.moment.named.retain(|(name, ..)| name != RESULT);
        });
        let faulty = self.machine.when(&judgement.status, Event::is_fault);
        let path = if self.machine.is_proving() {
            context.path
        } else {
            self.terms().and_not(context.path, faulty)
        };
        for (claim, broken) in &judgement.broken {
            let failure = self.terms().and(path, *broken);
            let goal = self.goal(
                target,
                Problem::Contract { claim: claim.clone() },
                failure,
                context,
                self.now(thread),
            );
            self.add_goal(Goal { view: view.clone(), ..goal });
        }
    }

    pub(super) fn lemma(&mut self, def: DefId) {
        let ir::Root::Annotation(Annotation::Lemma { variables, claim }) =
            &self.machine.program.body(def).root
        else {
            return;
        };
        let target = Target {
            kind: Some(ObligationKind::Lemma),
            site: Site::Definition(def),
            name: claim.text.clone(),
        };
        let (context, mut thread) =
            self.beginning(Key::ROOT, Duty { contract: Some(target.clone()), ..Duty::default() });
        let mut substitution = Vec::new();
        for ty in self.machine.program.inference(def).exprs.values() {
            let chosen = self.chosen_type(ty);
            self.machine.types.bind(ty, chosen, &mut substitution);
        }
        let mut env = self.machine.env_with(def, substitution);
        for (index, &binding) in variables.iter().enumerate() {
            let ty = self.machine.type_of_binding(&env, binding);
            let value = self.machine.input(ty, Key::ROOT.with(index));
            thread.named.extend(
                self.machine.body(&env).bindings[binding]
                    .name
                    .clone()
                    .map(|it| (it, value.clone(), ty)),
            );
            env.bind(binding, value);
        }
        let judgement = self.machine.claim(claim, &env);
        self.visit(&target);
        self.conclude(&judgement, &target, View::default(), &context, &mut thread);
    }
}
