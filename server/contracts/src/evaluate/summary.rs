//! A recursive call as a term: an application of a first-order function of the theory.
//!
//! The function is specialised to the types, and to the functions that it is passed or captures.
//! Everything else that it depends on is a parameter.

use std::rc::Rc;

use haskell::ir::{BindingId, DefId, Site};
use prover::{Body, Function as Definition, FunctionId};
use rustc_hash::FxHashMap;
use solver::{Sort, Symbol, Term};

use super::environment::Slot;
use super::recursion::Code;
use super::template::{Template, TemplateKey};
use super::{
    Call, Evaluated, Event, EventId, Function, FunctionKind, Machine, Origin, Status, Thunk, Ty,
    Value,
};
use crate::project::free_locals;

/// A function that passes itself ever larger functions has no finite set of specialisations.
const DEEPEST_NESTING: usize = 12;

#[derive(Default)]
pub(super) struct Summaries {
    known: FxHashMap<Key, Rc<Summary>>,
    /// The keys of `known`, oldest first.
    order: Vec<Key>,
    open: Vec<Open>,
    pub(super) templates: FxHashMap<TemplateKey, Rc<Template>>,
    pub(super) placeholders: FxHashMap<(usize, Sort), Term>,
    pub(super) tables: FxHashMap<(usize, Ty), Symbol>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    code: (DefId, Option<BindingId>, usize, Ty),
    inputs: Vec<Input>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Input {
    Term(Ty, Origin),
    Template(Rc<Template>),
}

/// A summary that is being defined.
struct Open {
    function: FunctionId,
    /// Whether it is called from within another function's definition, or a template.
    is_tangled: bool,
    parameters: Vec<Term>,
}

struct Summary {
    function: FunctionId,
    traits: Traits,
    /// The faults that its condition for crashing stands for, and what else happens within.
    events: Vec<EventId>,
}

/// What is assumed of the recursive calls while a body is evaluated, and then checked of the body.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Traits {
    terminates: bool,
    may_fail: bool,
    /// Having the outermost constructor of the result means having all of it.
    is_strict: bool,
    builds: bool,
    /// Its result may hold a guarded variable that is in none of its arguments bare.
    exposes: bool,
}

/// The inputs of one call.
#[derive(Default)]
struct Actuals {
    inputs: Vec<Input>,
    terms: Vec<Term>,
    /// Of evaluating the arguments, which the function may do or not.
    status: Status,
    /// The faults of the functions passed, which happen only if the callee fails.
    inner_faults: Vec<EventId>,
    origin: Origin,
}

impl Machine<'_> {
    pub(super) fn summarise(&mut self, call: &Call) -> Evaluated {
        let captured = self.captured(&call.code);
        let mut actuals = Actuals::default();
        for slot in &captured {
            if let Slot::Value(binding, thunk) = slot {
                let ty = self.type_of_binding(&call.code.env, *binding);
                self.add_actual(&mut actuals, thunk, ty, call.site);
            }
        }
        for (argument, &ty) in call.arguments.iter().zip(&call.parameters) {
            self.add_actual(&mut actuals, argument, ty, call.site);
        }
        let code = &call.code;
        let key = Key {
            code: (code.def, code.local, code.env.instance(), code.ty),
            inputs: actuals.inputs.clone(),
        };
        let summary = match self.summaries.known.get(&key) {
            Some(summary) => summary.clone(),
            None if self.summaries.open.len() < DEEPEST_NESTING => {
                self.define(&key, call, &captured)
            }
            None => {
                let arguments: Vec<_> =
                    call.arguments.iter().cloned().zip(call.parameters.iter().copied()).collect();
                return self.unsupported(
                    "a recursion passes itself ever new functions",
                    &arguments,
                    call.result,
                    call.site,
                );
            }
        };
        self.use_summary(&summary, actuals, call)
    }

    /// The part of its environment that a local function needs, outermost first.
    fn captured(&self, code: &Code) -> Vec<Slot> {
        let body = self.body(&code.env);
        let mut needed: Vec<_> = code.local.into_iter().collect();
        let mut slots = Vec::new();
        for local in code.env.each_local() {
            let before = needed.len();
            needed.retain(|&binding| !local.slot.binds(binding));
            if needed.len() == before {
                continue;
            }
            let exprs = match &local.slot {
                Slot::Value(..) => Vec::new(),
                Slot::Polymorphic(_, expr) => vec![*expr],
                Slot::Recursive(group) => group.iter().map(|&(_, expr)| expr).collect(),
            };
            needed.extend(
                exprs
                    .into_iter()
                    .flat_map(|it| free_locals(body, it))
                    .filter(|&it| !local.slot.binds(it)),
            );
            slots.push(local.slot.clone());
        }
        slots.reverse();
        slots
    }

    fn add_actual(&mut self, actuals: &mut Actuals, thunk: &Thunk, ty: Ty, site: Site) {
        let status = if self.is_first_order_function(ty) {
            let passed = self.template(thunk, ty, site);
            actuals.origin.join(&passed.template.origin);
            actuals.inputs.push(Input::Template(passed.template));
            actuals.terms.extend(passed.holes);
            let faults = self.keeping(&passed.at_some_argument, Event::is_fault);
            actuals.inner_faults.extend(faults.events().iter().map(|&(id, _)| id));
            let others = self.keeping(&passed.at_some_argument, |event| !event.is_fault());
            others.events_only()
        } else {
            let reified = self.reify(thunk, ty);
            actuals.origin.join(&reified.origin);
            let origin = self.origin_for_key(ty, reified.origin);
            actuals.inputs.push(Input::Term(ty, origin));
            actuals.terms.push(reified.term);
            reified.status.perhaps()
        };
        actuals.status = self.both(&actuals.status, &status);
    }

    /// The same for every call, unless the function could tell the difference.
    pub(super) fn origin_for_key(&mut self, ty: Ty, origin: Origin) -> Origin {
        let age = if self.clock == 0
            || self.types.contents(ty).is_inert() && origin.exposed.is_empty() && !origin.is_built
        {
            0
        } else {
            self.clock
        };
        Origin { age, is_harmless: false, ..origin }
    }

    fn use_summary(&mut self, summary: &Summary, actuals: Actuals, call: &Call) -> Evaluated {
        let definition = self.theory.function(summary.function).clone();
        let terms = self.terms();
        let value = terms.apply(definition.value, &actuals.terms);
        let returns = definition.returns.map_or(Term::TRUE, |it| terms.apply(it, &actuals.terms));
        let crashes = definition.crashes.map_or(Term::FALSE, |it| terms.apply(it, &actuals.terms));
        let loops = if summary.traits.terminates { Term::FALSE } else { terms.not(returns) };

        let mut status = self.both(&actuals.status, &Status::new(returns, loops, Vec::new()));
        let mut events: Vec<_> =
            summary.events.iter().map(|&id| self.events.get(id).clone()).collect();
        events.retain(|event| *event != Event::InnerFault);
        events.extend(actuals.inner_faults.iter().map(|&id| self.events.get(id).clone()));
        let innermost = self.summaries.open.last().map(|it| it.function);
        if let Some(open) =
            self.summaries.open.iter_mut().find(|it| it.function == summary.function)
        {
            open.is_tangled |=
                innermost != Some(open.function) || open.parameters != self.parameters;
            events.extend([
                Event::InnerFault,
                Event::Recursion { function: summary.function, arguments: actuals.terms },
            ]);
        } else if !events.iter().any(Event::is_fault) {
            events.push(Event::Unsupported {
                site: call.site,
                reason: "a function that calls back into its caller may crash".into(),
            });
        }
        for mut event in events {
            if let Some(site) = event.site_mut().filter(|it| self.is_library(it.owner())) {
                *site = call.site;
            }
            let condition = if event.is_fault() { crashes } else { Term::TRUE };
            let happening = self.happening(event, condition);
            status = self.both(&status, &happening);
        }

        let mut origin = Origin { is_harmless: false, ..actuals.origin };
        origin.is_built |= summary.traits.builds;
        origin.exposed.extend(summary.traits.exposes.then_some(Origin::ANY_VARIABLE));
        let mut result = self.reflect_result(value, call.result, origin, status.clone());
        if summary.traits.is_strict {
            let is_clean = self.surely_returns(&actuals.status);
            let passes = self.terms().implies(is_clean, returns);
            result.status = self.both(&result.status, &Status::passing(passes));
        } else if let (false, Value::Symbolic(symbolic)) =
            (summary.traits.terminates, &mut result.value)
        {
            // Only its parts may diverge, for all that is known, and unfolding will tell which.
            let call = call.clone();
            let unfolding = self.delay(move |machine| machine.unfold(&call));
            Rc::make_mut(symbolic).unfolding = self.summaries.open.is_empty().then_some(unfolding);
        }
        result
    }

    /// Assumes the best of the recursive calls, and less each time that the body does not bear it out.
    fn define(&mut self, key: &Key, call: &Call, captured: &[Slot]) -> Rc<Summary> {
        let mut traits = Traits {
            terminates: true,
            may_fail: false,
            is_strict: true,
            builds: false,
            exposes: false,
        };
        loop {
            let mark = self.summaries.order.len();
            let (summary, found, is_tangled) = self.attempt(key, call, captured, traits);
            if found == traits || self.is_exhausted() {
                return summary;
            }
            let stale = if is_tangled {
                self.summaries.order.split_off(mark)
            } else {
                vec![self.summaries.order.remove(mark)]
            };
            stale.iter().for_each(|key| drop(self.summaries.known.remove(key)));
            traits = found;
        }
    }

    fn attempt(
        &mut self,
        key: &Key,
        call: &Call,
        captured: &[Slot],
        traits: Traits,
    ) -> (Rc<Summary>, Traits, bool) {
        let (parameters, generic) = self.generic_call(key, call, captured);
        let function = self.declare(call, &parameters, traits);
        self.summaries
            .known
            .insert(key.clone(), Rc::new(Summary { function, traits, events: Vec::new() }));
        self.summaries.order.push(key.clone());

        let (outer, outer_scope) = (self.begin_definition(&parameters), self.scope);
        self.scope = self.new_scope();
        self.summaries.open.push(Open {
            function,
            is_tangled: false,
            parameters: parameters.clone(),
        });
        let result = self.delay(move |machine| machine.unfold(&generic));
        let (head, whole) = (self.force(&result).status, self.reify(&result, call.result));
        let is_tangled = self.summaries.open.pop().is_some_and(|open| open.is_tangled);
        let facts = self.end_definition(outer);
        self.scope = outer_scope;

        let (status, calls) = self.for_every_call(&whole.status, function);
        let crash = self.when(&status, Event::is_fault);
        let prover = self.prover;
        let may_fail = traits.may_fail || !prover.is_plainly_impossible(&self.theory, crash);
        let terminates = traits.terminates
            && !is_tangled
            && prover.is_plainly_impossible(&self.theory, status.loops())
            && prover.terminates(&mut self.theory, &parameters, &calls);
        let is_strict = self.types.is_flat(call.result) || {
            let lags = self.terms().and(head.passes(), status.loops());
            traits.is_strict
                && !may_fail
                && (terminates
                    || traits.terminates
                    || prover.is_plainly_impossible(&self.theory, lags))
        };
        let is_passed_in = |variable: &Term| {
            key.inputs.iter().any(|input| match input {
                Input::Term(_, origin) => origin.exposed.contains(variable),
                Input::Template(template) => template.origin.exposed.contains(variable),
            })
        };
        let exposes = traits.exposes || !whole.origin.exposed.iter().all(is_passed_in);
        let found = Traits {
            terminates,
            may_fail,
            is_strict,
            builds: traits.builds || whole.origin.is_built,
            exposes,
        };

        self.theory.define(
            function,
            Body { value: whole.term, passes: status.passes(), crash, calls, facts },
        );
        let events = status.events().iter().map(|&(id, _)| id).collect();
        let summary = Rc::new(Summary { function, traits, events });
        self.summaries.known.insert(key.clone(), summary.clone());
        (summary, found, is_tangled)
    }

    /// The call on a new variable for each term that it depends on.
    fn generic_call(&mut self, key: &Key, call: &Call, captured: &[Slot]) -> (Vec<Term>, Call) {
        let mut parameters = Vec::new();
        let mut inputs = Vec::new();
        for input in &key.inputs {
            let first = parameters.len();
            let sorts = match input {
                Input::Term(ty, _) => vec![self.sort(*ty)],
                Input::Template(template) => {
                    template.holes.iter().map(|&it| self.theory.terms.sort(it)).collect()
                }
            };
            parameters.extend(sorts.into_iter().map(|sort| self.terms().new_variable(sort)));
            inputs.push(Thunk::ready(match input {
                Input::Term(ty, origin) => {
                    self.reflect(parameters[first], *ty, origin.clone(), Status::CLEAN)
                }
                Input::Template(template) => {
                    let kind =
                        FunctionKind::Template(template.clone(), parameters[first..].to_vec());
                    Value::Function(Rc::new(Function {
                        kind,
                        arity: template.parameters.len(),
                        arguments: Vec::new(),
                    }))
                }
            }));
        }
        let mut inputs = inputs.into_iter();
        let mut code = call.code.clone();
        self.detach(&mut code);
        code.env.locals = None;
        for slot in captured {
            code.env.push(
                match (slot, matches!(slot, Slot::Value(..)).then(|| inputs.next()).flatten()) {
                    (Slot::Value(binding, _), Some(input)) => Slot::Value(*binding, input),
                    _ => slot.clone(),
                },
            );
        }
        let site = Site::Definition(code.def);
        (parameters, Call { code, arguments: inputs.collect(), site, ..call.clone() })
    }

    fn declare(&mut self, call: &Call, parameters: &[Term], traits: Traits) -> FunctionId {
        let own_name =
            call.code.local.and_then(|it| self.body(&call.code.env).bindings[it].name.as_ref());
        let name = own_name.unwrap_or(call.code.def.name(self.program.db));
        let name = if self.is_library(call.code.def) {
            name.strip_suffix("List").unwrap_or(name)
        } else {
            name
        };
        let sort = self.sort(call.result);
        let terms = self.terms();
        let definition = Definition {
            name: name.into(),
            parameters: parameters.into(),
            value: terms.new_symbol(sort),
            returns: (traits.may_fail || !traits.terminates).then(|| terms.new_symbol(Sort::Bool)),
            crashes: traits.may_fail.then(|| terms.new_symbol(Sort::Bool)),
            terminates: traits.terminates,
            body: None,
        };
        self.theory.add_function(definition)
    }

    /// Keeps of a body's status what makes sense outside it, and picks out its calls of itself.
    fn for_every_call(
        &mut self,
        status: &Status,
        function: FunctionId,
    ) -> (Status, Vec<prover::Call>) {
        let mut calls = Vec::new();
        let mut kept = Status::new(status.passes(), status.loops(), Vec::new());
        for &(id, condition) in status.events() {
            let event = match self.events.get(id) {
                Event::Recursion { function: callee, arguments } if *callee == function => {
                    calls.push(prover::Call { condition, arguments: arguments.clone() });
                    continue;
                }
                Event::Recursion { .. } | Event::Opened(_) | Event::Hypothesis(_) => continue,
                Event::Construction(index) => self.as_sharing(*index),
                other => other.clone(),
            };
            let happening = self.happening(event, condition);
            kept = self.both(&kept, &happening);
        }
        (kept, calls)
    }

    /// A pure function cannot make a variable, so a record that it builds again and again shares one.
    pub(super) fn as_sharing(&self, construction: usize) -> Event {
        let construction = &self.events.constructions[construction];
        Event::Sharing {
            site: construction.site,
            record: self.constructor_name(construction.record.constructor),
        }
    }

    pub(super) fn summarised_types(&self) -> Vec<Ty> {
        self.summaries.order.iter().map(|key| key.code.3).collect()
    }

    pub(super) fn is_defining(&self) -> bool {
        !self.summaries.open.is_empty()
    }
}
