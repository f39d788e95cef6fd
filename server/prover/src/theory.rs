//! What the symbols of a proof mean.
//!
//! A term stands for a finite, total value. Where the real one crashes, diverges or is infinite,
//! the term is some completion of it, and the conditions beside it say when that is so.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use solver::{Op, Sort, Symbol, Term, TermSet, Terms};

#[derive(Default)]
pub struct Theory {
    pub terms: Terms,
    /// They hold for all values of their variables.
    pub lemmas: Vec<Lemma>,
    functions: Vec<Function>,
    roles: FxHashMap<Symbol, Role>,
    suffixes: FxHashMap<Sort, Symbol>,
    defined_suffixes: FxHashMap<Sort, Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(u32);

/// A first-order recursive function.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: Rc<str>,
    pub parameters: Rc<[Term]>,
    pub value: Symbol,
    /// Holds where the call gives a finite result with no crash in it. `None`: everywhere.
    pub returns: Option<Symbol>,
    /// Holds at least where the result has a crash in it; it is the least such predicate that
    /// the body allows. `None`: nowhere.
    pub crashes: Option<Symbol>,
    /// Whether each call in the body is on smaller arguments, in one well-founded order.
    pub terminates: bool,
    /// `None` while it is being worked out, or if that failed.
    pub body: Option<Rc<Body>>,
}

impl Function {
    /// Whether it equals its body at all arguments.
    pub(crate) fn is_total(&self) -> bool {
        self.terminates && self.returns.is_none()
    }
}

#[derive(Clone, Debug)]
pub struct Body {
    /// The function's value, wherever it returns.
    pub value: Term,
    /// Follows from returning.
    pub passes: Term,
    /// Follows from crashing.
    pub crash: Term,
    /// Its direct calls of itself.
    pub calls: Vec<Call>,
    pub facts: Vec<Fact>,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub condition: Term,
    pub arguments: Vec<Term>,
}

/// True for all values of its variables, and worth stating when `subject` is in the query.
/// With the subject `Term::TRUE` it is a hypothesis instead, which holds only of the values at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    pub subject: Term,
    pub claim: Term,
}

#[derive(Clone, Debug)]
pub struct Lemma {
    pub variables: Vec<Term>,
    pub claim: Term,
}

#[derive(Clone, Debug)]
pub enum Role {
    Value(FunctionId),
    Returns(FunctionId),
    Crashes(FunctionId),
    Table(Rc<Table>),
    Lookup,
    Size(TableSort),
    /// An injection, with its inverse.
    Injection(Symbol),
    /// Holds of a list and another that ends with it.
    Suffix,
    /// Stands for code that cannot be seen, so no counterexample may depend on it.
    Unknown,
}

/// The observers of one sort of finite map. A lookup gives a datatype whose constructor 0 is
/// "absent".
#[derive(Clone, Copy, Debug)]
pub struct TableSort {
    pub key: Sort,
    pub lookup: Symbol,
    pub size: Symbol,
    /// A key of the map, if it has any.
    pub witness: Symbol,
}

/// A map that is given key by key.
#[derive(Clone, Debug)]
pub struct Table {
    pub sort: TableSort,
    pub parameters: Vec<Term>,
    pub key: Term,
    pub entry: Term,
    pub fact: Term,
}

impl Theory {
    pub fn role(&self, term: Term) -> Option<&Role> {
        self.roles.get(&self.terms.symbol(term)?)
    }

    /// Whether the term applies a symbol to which the theory gives no meaning.
    pub(crate) fn is_arbitrary(&self, term: Term) -> bool {
        self.terms.symbol(term).is_some() && matches!(self.role(term), None | Some(Role::Unknown))
    }

    pub fn new_symbol(&mut self, result: Sort, role: Role) -> Symbol {
        let symbol = self.terms.new_symbol(result);
        self.roles.insert(symbol, role);
        symbol
    }

    pub fn new_table_sort(&mut self, key: Sort, entry: Sort) -> TableSort {
        let sort = TableSort {
            key,
            lookup: self.new_symbol(entry, Role::Lookup),
            size: self.terms.new_symbol(Sort::Int),
            witness: self.terms.new_symbol(key),
        };
        self.roles.insert(sort.size, Role::Size(sort));
        sort
    }

    /// That `part` is `list`, or what is left of it after some elements. In a list, constructor 1
    /// has an element and the rest.
    pub fn suffix(&mut self, part: Term, list: Term) -> Term {
        let sort = self.terms.sort(list);
        let symbol = self
            .suffixes
            .get(&sort)
            .copied()
            .unwrap_or_else(|| self.new_symbol(Sort::Bool, Role::Suffix));
        self.suffixes.insert(sort, symbol);
        self.terms.apply(symbol, &[part, list])
    }

    /// The same test as this application of [`Theory::suffix`], as a call of a recursive function.
    pub(crate) fn defined_suffix(&mut self, test: Term) -> Term {
        let arguments = self.terms.arguments(test).clone();
        let sort = self.terms.sort(arguments[0]);
        if let Some(&symbol) = self.defined_suffixes.get(&sort) {
            return self.terms.apply(symbol, &arguments);
        }
        let terms = &mut self.terms;
        let symbol = terms.new_symbol(Sort::Bool);
        let [part, list] = [sort; 2].map(|it| terms.new_variable(it));
        let (is_whole, goes_on) = (terms.equal(part, list), terms.is(1, list));
        let inner = vec![part, terms.select(1, 1, list)];
        let is_within = terms.apply(symbol, &inner);
        let is_later = terms.and(goes_on, is_within);
        let body = Body {
            value: terms.or(is_whole, is_later),
            passes: Term::TRUE,
            crash: Term::FALSE,
            calls: vec![Call { condition: goes_on, arguments: inner }],
            facts: Vec::new(),
        };
        self.add_function(Function {
            name: "isSuffixOf".into(),
            parameters: Rc::new([part, list]),
            value: symbol,
            returns: None,
            crashes: None,
            terminates: true,
            body: Some(Rc::new(body)),
        });
        self.defined_suffixes.insert(sort, symbol);
        self.terms.apply(symbol, &arguments)
    }

    pub fn add_function(&mut self, function: Function) -> FunctionId {
        let id = FunctionId(self.functions.len() as u32);
        self.roles.insert(function.value, Role::Value(id));
        self.roles.extend(function.returns.map(|symbol| (symbol, Role::Returns(id))));
        self.roles.extend(function.crashes.map(|symbol| (symbol, Role::Crashes(id))));
        self.functions.push(function);
        id
    }

    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }

    pub fn define(&mut self, id: FunctionId, body: Body) {
        self.functions[id.0 as usize].body = Some(Rc::new(body));
    }

    /// The calls within the terms, inner ones first.
    pub(crate) fn calls(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut subterms = self.terms.subterms(roots);
        subterms.retain(|&it| self.callee(it).is_some());
        subterms
    }

    /// These functions, and those that they call in the end.
    pub(crate) fn functions_under(
        &self,
        roots: impl IntoIterator<Item = FunctionId>,
    ) -> Vec<FunctionId> {
        let (mut found, mut pending) = (Vec::new(), VecDeque::from_iter(roots));
        while let Some(id) = pending.pop_front() {
            if !found.contains(&id) {
                found.push(id);
                let calls = self.calls(self.function(id).body.iter().map(|it| it.value));
                pending.extend(calls.into_iter().filter_map(|it| self.callee(it)));
            }
        }
        found
    }

    /// Whether the function is total, and each call of itself is on a part of an argument.
    pub(crate) fn is_structural(&self, id: FunctionId) -> bool {
        let is_part =
            |&it: &Term| matches!(self.terms.op(it), Op::Select { .. } | Op::Construct(_));
        let function = self.function(id);
        let mut calls = function.body.iter().flat_map(|it| &it.calls);
        function.is_total() && calls.all(|call| call.arguments.iter().any(is_part))
    }

    /// The variables that a definition or a lemma mentions without binding them.
    pub(crate) fn fixed_variables(&self) -> TermSet {
        let mut fixed = TermSet::default();
        let mut note = |roots: Vec<Term>, bound: &[Term]| {
            fixed.extend(self.terms.variables(roots).into_iter().filter(|it| !bound.contains(it)));
        };
        for function in &self.functions {
            let Some(body) = &function.body else { continue };
            let facts = body.facts.iter().map(|it| it.claim);
            note(
                facts.chain([body.value, body.passes, body.crash]).collect(),
                &function.parameters,
            );
        }
        for role in self.roles.values() {
            if let Role::Table(table) = role {
                note(
                    vec![table.entry, table.fact],
                    &[&table.parameters[..], &[table.key]].concat(),
                );
            }
        }
        self.lemmas.iter().for_each(|lemma| note(vec![lemma.claim], &lemma.variables));
        fixed
    }

    /// The function of which this term is the value, or a condition.
    pub fn callee(&self, term: Term) -> Option<FunctionId> {
        match self.role(term)? {
            Role::Value(id) | Role::Returns(id) | Role::Crashes(id) => Some(*id),
            _ => None,
        }
    }
}
