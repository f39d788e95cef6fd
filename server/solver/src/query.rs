//! A formula with everything that it mentions, numbered from zero. Its bytes identify it.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::sort::Datatype;
use crate::{DatatypeId, Op, Sort, Symbol, Term, TermMap, Terms};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Query {
    pub(crate) datatypes: Vec<Datatype>,
    /// Each after its arguments.
    pub(crate) nodes: Vec<Node>,
    pub(crate) assertions: Vec<u32>,
    pub(crate) wanted: Vec<u32>,
    pub(crate) values: Values,
    pub(crate) steps: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Values {
    Smallest,
    Any,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Node {
    pub(crate) op: Op,
    pub(crate) arguments: Vec<u32>,
    pub(crate) sort: Sort,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Answer {
    Unsatisfiable,
    /// With a value for each term that was wanted.
    Satisfiable(Vec<BigInt>),
    OutOfSteps,
    /// The solver crashed or hung. This says nothing of the query, and is not remembered.
    Failed(String),
}

impl Query {
    /// Asks whether the assertions can hold together, within a budget of Z3's steps.
    ///
    /// If they can, each of the integers `wanted` in turn gets the value nearest to zero that
    /// the earlier ones allow, positive before negative, so the answer depends on no heuristic.
    pub fn new(terms: &Terms, assertions: &[Term], wanted: &[Term], steps: u32) -> Query {
        let mut renumbering =
            Renumbering { terms, sorts: FxHashMap::default(), datatypes: Vec::new() };
        let mut symbols = FxHashMap::default();
        let mut positions = TermMap::default();
        let mut nodes = Vec::new();
        for term in terms.subterms(assertions.iter().chain(wanted).copied()) {
            let op = match terms.op(term) {
                Op::Apply(symbol) => {
                    let next = Symbol(symbols.len() as u32);
                    Op::Apply(*symbols.entry(*symbol).or_insert(next))
                }
                other => other.clone(),
            };
            let arguments = terms.arguments(term).iter().map(|it| positions[it]).collect();
            positions.insert(term, nodes.len() as u32);
            nodes.push(Node { op, arguments, sort: renumbering.sort(terms.sort(term)) });
        }
        let place = |roots: &[Term]| roots.iter().map(|root| positions[root]).collect();
        let (assertions, wanted) = (place(assertions), place(wanted));
        let values = Values::Smallest;
        Query { datatypes: renumbering.datatypes, nodes, assertions, wanted, values, steps }
    }

    /// Takes the values of the first model found. That is far quicker, but depends on Z3's state.
    pub fn with_any_values(self) -> Query {
        Query { values: Values::Any, ..self }
    }

    /// Whether it neither multiplies nor divides.
    pub(crate) fn is_linear(&self) -> bool {
        self.nodes.iter().all(|it| !matches!(it.op, Op::Multiply | Op::Divide | Op::Remainder))
    }

    /// Whether it multiplies or divides by anything but a number.
    pub(crate) fn has_product_of_unknowns(&self) -> bool {
        self.nodes.iter().any(|node| {
            matches!(node.op, Op::Multiply | Op::Divide | Op::Remainder)
                && !matches!(self.nodes[node.arguments[1] as usize].op, Op::Number(_))
        })
    }
}

struct Renumbering<'a> {
    terms: &'a Terms,
    sorts: FxHashMap<Sort, Sort>,
    datatypes: Vec<Datatype>,
}

impl Renumbering<'_> {
    fn sort(&mut self, sort: Sort) -> Sort {
        if let Some(&known) = self.sorts.get(&sort) {
            return known;
        }
        match sort {
            Sort::Bool | Sort::Int => sort,
            Sort::Opaque(_) => {
                let renamed = Sort::Opaque(self.sorts.len() as u32);
                self.sorts.insert(sort, renamed);
                renamed
            }
            Sort::Data(id) => {
                let index = self.datatypes.len();
                let renamed = Sort::Data(DatatypeId(index as u32));
                self.sorts.insert(sort, renamed);
                self.datatypes.push(Vec::new());
                let constructors = self.terms.constructors(id).iter();
                self.datatypes[index] = constructors
                    .map(|fields| fields.iter().map(|&field| self.sort(field)).collect())
                    .collect();
                renamed
            }
        }
    }
}
