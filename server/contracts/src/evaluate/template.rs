//! A function that is passed to a recursive one, as terms over its parameters.
//!
//! Whatever it captures becomes a hole, so `(> 0)` written in two places is one template, and
//! `(+ n)` is the same for every `n`.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use haskell::ir::Site;
use num_traits::Signed;
use prover::Fact;
use solver::{Linear, Op, Sort, Term, TermMap};

use super::{Evaluated, Event, FunctionKind, Machine, Origin, Status, Thunk, Ty, Value};

/// Stands in `exposed` for whatever variables the argument will hold.
const OF_ARGUMENT: Term = Term::FALSE;

pub(crate) struct Template {
    pub(super) id: usize,
    pub(super) ty: Ty,
    pub(super) parameters: Vec<Term>,
    pub(super) holes: Vec<Term>,
    pub(super) value: Term,
    passes: Term,
    loops: Term,
    fault: Term,
    pub(super) fact: Term,
    pub(super) origin: Origin,
}

impl PartialEq for Template {
    fn eq(&self, other: &Template) -> bool {
        self.id == other.id
    }
}

impl Eq for Template {}

impl Hash for Template {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

pub(super) type TemplateKey = (Ty, [Term; 5], Vec<Term>, Origin);

pub(super) struct PassedFunction {
    pub(super) template: Rc<Template>,
    pub(super) holes: Vec<Term>,
    /// What may happen when it is called, for arguments that are left open.
    pub(super) at_some_argument: Status,
}

#[derive(Default)]
struct Punch {
    /// What each subterm that mentions a parameter has become.
    open: TermMap,
    /// The parameters and then the captured terms, each with its placeholder.
    replaced: Vec<(Term, Term)>,
}

impl Machine<'_> {
    pub(super) fn is_first_order_function(&mut self, ty: Ty) -> bool {
        let (parameters, result) = self.types.signature(ty);
        !parameters.is_empty()
            && parameters.iter().chain([&result]).all(|&it| !self.types.is_code(it))
    }

    pub(super) fn template(&mut self, function: &Thunk, ty: Ty, site: Site) -> PassedFunction {
        let forced = self.force(function);
        if let Value::Function(function) = &forced.value
            && let FunctionKind::Template(template, holes) = &function.kind
            && function.arguments.is_empty()
            && forced.status.events().is_empty()
            && forced.status.loops() == Term::FALSE
        {
            return self.passed_on(template, holes);
        }
        let (types, result) = self.types.signature(ty);
        let (bound, arguments): (Vec<_>, Vec<_>) =
            types.iter().map(|&it| self.bound_variable(it)).unzip();
        let (outer_parameters, first_fact, outer_scope) =
            (self.parameters.len(), self.facts.len(), self.scope);
        self.parameters.extend(&bound);
        let scope = self.new_scope();
        self.scope = scope;
        let call = self.call_later(function, &arguments, site);
        let whole = self.reify(&call, result);
        self.parameters.truncate(outer_parameters);
        self.scope = outer_scope;

        let facts = self.facts.split_off(first_fact);
        let is_open = |fact: &Fact| self.theory.terms.mentions(fact.claim, |it| bound.contains(it));
        let (open, closed): (Vec<_>, Vec<_>) = facts.into_iter().partition(is_open);
        self.facts.extend(closed);
        let fact = self.terms().all(open.iter().map(|it| it.claim));
        let status = self.for_any_argument(&whole.status, scope);
        let fault = self.when(&status, Event::is_fault);
        let parts = [whole.term, status.passes(), status.loops(), fault, fact];
        let mut origin = self.origin_for_key(result, whole.origin);
        origin.exposed.retain(|&it| it != OF_ARGUMENT);
        let (template, holes) = self.abstracted(ty, &bound, parts, origin);
        PassedFunction { template, holes, at_some_argument: self.at_witness(&status, &bound) }
    }

    /// An argument may hold whatever the caller has, guarded variables too.
    fn bound_variable(&mut self, ty: Ty) -> (Term, Thunk) {
        let sort = self.sort(ty);
        let term = self.terms().new_variable(sort);
        let mut origin = Origin { age: self.clock, ..Origin::default() };
        if self.types.contents(ty).variables {
            origin.exposed.push(OF_ARGUMENT);
        }
        (term, Thunk::ready(self.reflect(term, ty, origin, Status::CLEAN)))
    }

    fn for_any_argument(&mut self, status: &Status, scope: super::Scope) -> Status {
        let mut kept = Status::new(status.passes(), status.loops(), Vec::new());
        for &(id, condition) in status.events() {
            let event = match self.events.get(id) {
                Event::Construction(index) if self.events.constructions[*index].scope == scope => {
                    self.as_sharing(*index)
                }
                Event::Opened(_) | Event::Hypothesis(_) => continue,
                other => other.clone(),
            };
            let happening = self.happening(event, condition);
            kept = self.both(&kept, &happening);
        }
        kept
    }

    fn at_witness(&mut self, status: &Status, bound: &[Term]) -> Status {
        let sorts: Vec<_> = bound.iter().map(|&it| self.theory.terms.sort(it)).collect();
        let mut witness: TermMap =
            bound.iter().copied().zip(sorts.into_iter().map(|it| self.fresh(it))).collect();
        let terms = self.terms();
        let events = status
            .events()
            .iter()
            .map(|&(id, it)| (id, terms.substitute(it, &mut witness)))
            .collect();
        Status::new(Term::TRUE, terms.substitute(status.loops(), &mut witness), events)
    }

    fn passed_on(&mut self, template: &Rc<Template>, holes: &[Term]) -> PassedFunction {
        let [loops, fault] = [template.loops, template.fault]
            .map(|it| self.theory.terms.instantiate(it, &template.holes, holes));
        let fault = self.happening(Event::InnerFault, fault);
        let status = Status::new(Term::TRUE, loops, fault.events().to_vec());
        let at_some_argument = self.at_witness(&status, &template.parameters);
        PassedFunction { template: template.clone(), holes: holes.to_vec(), at_some_argument }
    }

    /// Replaces the parameters, and each largest subterm that has none, by placeholders.
    fn abstracted(
        &mut self,
        ty: Ty,
        bound: &[Term],
        parts: [Term; 5],
        origin: Origin,
    ) -> (Rc<Template>, Vec<Term>) {
        let mut punch = Punch::default();
        for &variable in bound {
            let placeholder = self.next_placeholder(&mut punch, variable);
            punch.open.insert(variable, placeholder);
        }
        for term in self.theory.terms.subterms(parts) {
            let arguments = self.theory.terms.arguments(term).clone();
            if !arguments.iter().any(|it| punch.open.contains_key(it)) {
                continue;
            }
            let punched = match self.theory.terms.op(term) {
                Op::Add => self.punched_sum(&mut punch, term),
                _ => {
                    let arguments: Vec<_> =
                        arguments.iter().map(|&it| self.punched(&mut punch, it)).collect();
                    self.terms().rebuild(term, &arguments)
                }
            };
            punch.open.insert(term, punched);
        }
        let parts = parts.map(|it| self.punched(&mut punch, it));
        let [value, passes, loops, fault, fact] = parts;
        let (captured, holes) =
            punch.replaced.split_off(bound.len()).into_iter().unzip::<_, _, _, Vec<_>>();
        let parameters = punch.replaced.into_iter().map(|(_, placeholder)| placeholder).collect();
        let id = self.summaries.templates.len();
        let template = self
            .summaries
            .templates
            .entry((ty, parts, holes.clone(), origin.clone()))
            .or_insert_with(|| {
                Rc::new(Template {
                    id,
                    ty,
                    parameters,
                    holes,
                    value,
                    passes,
                    loops,
                    fault,
                    fact,
                    origin,
                })
            });
        (template.clone(), captured)
    }

    fn punched(&mut self, punch: &mut Punch, term: Term) -> Term {
        let terms = &self.theory.terms;
        let known = punch.open.get(&term).or(punch
            .replaced
            .iter()
            .find(|(it, _)| *it == term)
            .map(|(_, it)| it));
        match known {
            Some(&punched) => punched,
            None if terms.mentions(term, |&it| terms.symbol(it).is_some()) => {
                self.next_placeholder(punch, term)
            }
            None => term,
        }
    }

    /// One hole for all that a sum captures. Its sign must not depend on which term is older.
    fn punched_sum(&mut self, punch: &mut Punch, sum: Term) -> Term {
        let Linear { constant, multiples } = self.theory.terms.linear(sum);
        let (open, closed): (BTreeMap<_, _>, _) =
            multiples.into_iter().partition(|(atom, _)| punch.open.contains_key(atom));
        let sign = open.values().next().map_or(1.into(), Signed::signum);
        let captured = self.terms().of_linear(Linear { constant: 0.into(), multiples: closed });
        let captured = self.terms().scale(captured, sign.clone());
        let hole = self.punched(punch, captured);
        let terms = self.terms();
        let mut parts = vec![terms.number(constant), terms.scale(hole, sign)];
        parts.extend(
            open.into_iter().map(|(atom, multiple)| terms.scale(punch.open[&atom], multiple)),
        );
        terms.sum(&parts)
    }

    fn next_placeholder(&mut self, punch: &mut Punch, term: Term) -> Term {
        let placeholder = self.placeholder(punch.replaced.len(), self.theory.terms.sort(term));
        punch.replaced.push((term, placeholder));
        placeholder
    }

    fn placeholder(&mut self, position: usize, sort: Sort) -> Term {
        *self
            .summaries
            .placeholders
            .entry((position, sort))
            .or_insert_with(|| self.theory.terms.new_variable(sort))
    }

    pub(super) fn apply_template(
        &mut self,
        template: &Template,
        holes: &[Term],
        arguments: &[Thunk],
    ) -> Evaluated {
        let (types, result) = self.types.signature(template.ty);
        let mut actual: TermMap =
            template.holes.iter().copied().zip(holes.iter().copied()).collect();
        let (mut status, mut origin) = (Status::CLEAN, template.origin.clone());
        for ((argument, ty), &parameter) in arguments.iter().zip(types).zip(&template.parameters) {
            let argument = self.reify(argument, ty);
            actual.insert(parameter, argument.term);
            origin.join(&argument.origin);
            status = self.both(&status, &argument.status.perhaps());
        }
        let parts =
            [template.value, template.passes, template.loops, template.fault, template.fact];
        let [value, passes, loops, fault, claim] =
            parts.map(|it| self.theory.terms.substitute(it, &mut actual));
        if claim != Term::TRUE {
            self.facts.push(Fact { subject: Term::TRUE, claim });
        }
        let fault = self.happening(Event::InnerFault, fault);
        let status = self.both(&status, &Status::new(passes, loops, fault.events().to_vec()));
        self.reflect_result(value, result, origin, status)
    }
}
