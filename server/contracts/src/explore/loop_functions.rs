//! A loop in STM as recursive functions of the theory, which is the T-transformation of recursion.
//!
//! This serves a loop that writes the same few variables at every turn. Each variable's final
//! content is a function of the arguments that change and of the contents before, so the prover can
//! use induction where the invariants do not hold between turns. The loop's faults are found as
//! for any other, by the turn that stands for all.

use std::cell::RefCell;
use std::rc::Rc;

use prover::{Body, Function, FunctionId};
use solver::{Sort, Term};

use super::Explorer;
use super::heap::Extent;
use super::loops::Behaviour;
use super::stm::{Place, Ran};
use crate::evaluate::{Call, Origin, Status, Thunk, Ty};

pub(super) struct LoopFunctions {
    behaviour: Behaviour,
    /// The positions of the arguments that change.
    changing: Vec<usize>,
    variables: Vec<(Term, Ty)>,
    payload: Ty,
    /// One for each variable, then the result, then whether the loop ends normally.
    functions: Vec<FunctionId>,
    /// The calls of itself in the turn that defines it.
    calls: RefCell<Vec<prover::Call>>,
}

impl LoopFunctions {
    fn output_types(&self) -> impl Iterator<Item = Ty> {
        self.variables.iter().map(|&(_, ty)| ty).chain([self.payload])
    }
}

impl Behaviour {
    /// The variables written, if they are the same at every turn.
    pub(super) fn fixed_variables(&self) -> Option<Vec<(Term, Ty)>> {
        let variables = self.writes.iter().map(|region| match region.extent {
            Extent::One(variable) => Some((variable, region.ty)),
            Extent::OfKind(_) | Extent::All => None,
        });
        variables.collect()
    }
}

impl Explorer<'_> {
    pub(super) fn run_as_functions(
        &mut self,
        call: &Rc<Call>,
        behaviour: &Behaviour,
        place: &Place,
    ) -> Option<Ran> {
        let payload = self.machine.types.last_argument(call.result);
        let (changing, variables) = (behaviour.changing_arguments(), behaviour.fixed_variables()?);
        let of_arguments = changing.iter().map(|&it| call.parameters[it]);
        let types: Vec<_> = of_arguments.chain(variables.iter().map(|&(_, ty)| ty)).collect();
        if !types.iter().chain([&payload]).all(|&it| self.machine.types.contents(it).is_inert()) {
            return None;
        }
        let sorts: Vec<_> = types.iter().map(|&it| self.machine.sort(it)).collect();
        let parameters: Vec<_> = sorts.iter().map(|&it| self.terms().new_variable(it)).collect();
        let mut results = sorts[changing.len()..].to_vec();
        results.extend([self.machine.sort(payload), Sort::Bool]);
        let functions = results.into_iter().map(|it| self.declare_function(&parameters, it));
        let (functions, calls) = (functions.collect(), RefCell::default());
        let functions = Rc::new(LoopFunctions {
            behaviour: behaviour.clone(),
            changing,
            variables,
            payload,
            functions,
            calls,
        });
        self.define_functions(&functions, call, &parameters, place)?;

        let arguments = self.actual_terms(&functions, call, place);
        Some(self.apply_functions(&functions, &arguments, Term::TRUE, place))
    }

    fn declare_function(&mut self, parameters: &[Term], result: Sort) -> FunctionId {
        let value = self.terms().new_symbol(result);
        self.machine.theory.add_function(Function {
            name: "the loop".into(),
            parameters: parameters.into(),
            value,
            returns: None,
            crashes: None,
            terminates: true,
            body: None,
        })
    }

    /// Runs one turn on the parameters, aside.
    fn define_functions(
        &mut self,
        functions: &Rc<LoopFunctions>,
        call: &Call,
        parameters: &[Term],
        place: &Place,
    ) -> Option<()> {
        let (of_arguments, of_variables) = parameters.split_at(functions.changing.len());
        let mut general = call.clone();
        for (&position, &parameter) in functions.changing.iter().zip(of_arguments) {
            general.arguments[position] = self.plain_data(parameter, call.parameters[position]);
        }
        let mut heap = place.heap.clone();
        for (&(variable, ty), &parameter) in functions.variables.iter().zip(of_variables) {
            heap = heap.write(variable, ty, self.plain_data(parameter, ty));
        }
        let start = Place { heap, path: Term::TRUE, is_last: false, ..place.clone() };
        let (scene, allocations) = (self.scene().clone(), self.allocations.len());
        let general = Rc::new(general);
        self.push_defining_frame(general.clone(), &functions.behaviour, functions.clone());
        let outer = self.machine.begin_definition(parameters);
        let ran = self.in_new_scope(|it| {
            let body = it.machine.unfold(&general);
            it.run_forced(body, &start)
        });
        let mut values = self.content_terms(functions, &ran.heap);
        values.extend([self.machine.reify(&ran.result, functions.payload).term, ran.normal]);
        let facts = self.machine.end_definition(outer);
        let is_flat = self.pop_defining_frame();
        let (overwritten, accesses) = (scene.overwritten.len(), scene.accesses.len());
        let turn = self.scene.replace(scene)?;
        let mut writes = turn.accesses[accesses..].iter().filter(|it| it.written_at.is_some());
        let is_closed = is_flat
            && turn.overwritten.len() == overwritten
            && self.allocations.len() == allocations
            && writes.all(|it| functions.variables.contains(&(it.variable, it.ty)));
        let (calls, prover) = (functions.calls.take(), self.machine.prover);
        if !is_closed || !prover.terminates(&mut self.machine.theory, parameters, &calls) {
            return None;
        }
        for (&function, value) in functions.functions.iter().zip(values) {
            let (calls, facts) = (calls.clone(), facts.clone());
            let body = Body { value, passes: Term::TRUE, crash: Term::FALSE, calls, facts };
            self.machine.theory.define(function, body);
        }
        Some(())
    }

    /// The loop's call of itself, in the turn that defines its functions.
    pub(super) fn recur_in_definition(
        &mut self,
        functions: &LoopFunctions,
        call: &Call,
        place: &Place,
    ) -> Ran {
        let arguments = self.actual_terms(functions, call, place);
        let ran = self.apply_functions(functions, &arguments, place.path, place);
        functions.calls.borrow_mut().push(prover::Call { condition: place.path, arguments });
        ran
    }

    fn actual_terms(&mut self, functions: &LoopFunctions, call: &Call, place: &Place) -> Vec<Term> {
        let changing = functions.changing.iter();
        let mut terms: Vec<_> = changing
            .map(|&it| self.machine.reify(&call.arguments[it], call.parameters[it]).term)
            .collect();
        terms.extend(self.content_terms(functions, &place.heap));
        terms
    }

    fn content_terms(&mut self, functions: &LoopFunctions, heap: &super::Heap) -> Vec<Term> {
        let contents = functions.variables.iter().map(|&(variable, ty)| {
            let content = heap.read(&mut self.machine, variable, ty);
            self.machine.reify(&content, ty).term
        });
        contents.collect()
    }

    /// Each call stands under `condition`, so that a definition is as well founded as its calls.
    fn apply_functions(
        &mut self,
        functions: &LoopFunctions,
        arguments: &[Term],
        condition: Term,
        place: &Place,
    ) -> Ran {
        let values = functions.functions.iter().map(|&function| {
            let symbol = self.machine.theory.function(function).value;
            let value = self.terms().apply(symbol, arguments);
            let elsewhere = match self.machine.theory.terms.sort(value) {
                Sort::Bool => Term::FALSE,
                sort => self.terms().new_variable(sort),
            };
            self.terms().ite(condition, value, elsewhere)
        });
        let mut values: Vec<_> = values.collect();
        let normal = values.pop().unwrap_or(Term::TRUE);
        let mut outputs: Vec<_> =
            functions.output_types().zip(values).map(|(ty, it)| self.plain_data(it, ty)).collect();
        let result = outputs.pop().unwrap_or_else(|| self.machine.unit());
        let written = functions.variables.iter().zip(outputs);
        let heap =
            written.fold(place.heap.clone(), |heap, (&(it, ty), new)| heap.write(it, ty, new));
        if !(functions.behaviour.retries || functions.behaviour.throws) {
            return Ran { heap, normal, ..place.returning(result) };
        }
        let any = self.ending_as(&functions.behaviour, functions.payload, heap, place);
        Ran { normal: self.terms().and(any.normal, normal), result, ..any }
    }

    fn plain_data(&mut self, term: Term, ty: Ty) -> Thunk {
        let origin = Origin { age: self.machine.clock, ..Origin::default() };
        Thunk::ready(self.machine.reflect(term, ty, origin, Status::CLEAN))
    }
}
