//! The arena of terms. Equal terms have equal ids.

use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::Sort;
use crate::sort::Datatype;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub const FALSE: Term = Term(0);
    pub const TRUE: Term = Term(1);

    pub fn from_bool(value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }

    pub fn as_bool(self) -> Option<bool> {
        (self.0 <= 1).then_some(self == Term::TRUE)
    }
}

/// An uninterpreted function. A variable is one that takes no arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Symbol(pub(crate) u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    Bool(bool),
    Number(BigInt),
    Apply(Symbol),
    Not,
    And,
    Ite,
    Equal,
    NonNegative,
    Add,
    Scale(BigInt),
    Multiply,
    /// Division and remainder are Euclidean, and arbitrary at zero.
    Divide,
    Remainder,
    Construct(u32),
    Is(u32),
    /// Arbitrary on a value of another constructor.
    Select {
        constructor: u32,
        field: u32,
    },
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Node {
    op: Op,
    arguments: Rc<[Term]>,
    sort: Sort,
}

#[derive(Debug)]
pub struct Terms {
    nodes: Vec<Rc<Node>>,
    ids: FxHashMap<Rc<Node>, Term>,
    symbol_sorts: Vec<Sort>,
    pub(crate) datatypes: Vec<Datatype>,
    pub(crate) opaque_sorts: u32,
    /// Operations already pushed into the branches of a conditional, which would otherwise
    /// take exponential time on a shared one.
    pub(crate) distributed: FxHashMap<(Op, Term), Term>,
}

impl Default for Terms {
    fn default() -> Terms {
        let mut terms = Terms {
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            symbol_sorts: Vec::new(),
            datatypes: Vec::new(),
            opaque_sorts: 0,
            distributed: FxHashMap::default(),
        };
        terms.intern(Op::Bool(false), &[], Sort::Bool);
        terms.intern(Op::Bool(true), &[], Sort::Bool);
        terms
    }
}

impl Terms {
    pub fn op(&self, term: Term) -> &Op {
        &self.nodes[term.0 as usize].op
    }

    pub fn arguments(&self, term: Term) -> &Rc<[Term]> {
        &self.nodes[term.0 as usize].arguments
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term.0 as usize].sort
    }

    /// How many terms have been built.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn symbol(&self, term: Term) -> Option<Symbol> {
        match self.op(term) {
            Op::Apply(symbol) => Some(*symbol),
            _ => None,
        }
    }

    pub fn is_variable(&self, term: Term) -> bool {
        self.symbol(term).is_some() && self.arguments(term).is_empty()
    }

    /// Every application of the symbol must have arguments of the same sorts.
    pub fn new_symbol(&mut self, result: Sort) -> Symbol {
        self.symbol_sorts.push(result);
        Symbol(self.symbol_sorts.len() as u32 - 1)
    }

    pub fn new_variable(&mut self, sort: Sort) -> Term {
        let symbol = self.new_symbol(sort);
        self.apply(symbol, &[])
    }

    pub fn apply(&mut self, symbol: Symbol, arguments: &[Term]) -> Term {
        self.intern(Op::Apply(symbol), arguments, self.symbol_sorts[symbol.0 as usize])
    }

    pub(crate) fn intern(&mut self, op: Op, arguments: &[Term], sort: Sort) -> Term {
        let node = Node { op, arguments: arguments.into(), sort };
        if let Some(&term) = self.ids.get(&node) {
            return term;
        }
        let (node, term) = (Rc::new(node), Term(self.nodes.len() as u32));
        self.nodes.push(Rc::clone(&node));
        self.ids.insert(node, term);
        term
    }
}
