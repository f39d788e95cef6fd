//! The sort of each type, and the encoding of a `TVar`'s identity.
//!
//! A variable is a triple. Its *kind* is 0 if it is unguarded, and otherwise says which global or
//! which field it is. Its *birth* is 0 if it is older than the code explored, and otherwise the
//! clock when it was made. Its *key* tells apart the rest: for a field, it stands for the record.

use std::rc::Rc;

use prover::{Role, TableSort};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use solver::{DatatypeId, Sort, Symbol, Term, Terms};

use super::shapes::Layout;
use super::{Machine, Shape, Ty};

/// A nested type has instances without end, and a large record reaches hundreds of types.
const MOST_DATATYPES: usize = 300;

pub(super) struct Sorts {
    variable: DatatypeId,
    of_type: FxHashMap<Ty, Sort>,
    datatypes: usize,
    tables: FxHashMap<Ty, TableSort>,
    symbols: FxHashMap<(SmolStr, Vec<Sort>, Sort), Symbol>,
    /// What to call a symbol or a constructor when it is shown.
    pub(super) names: FxHashMap<Symbol, SmolStr>,
    pub(super) layouts: FxHashMap<DatatypeId, Rc<Layout>>,
}

impl Sorts {
    pub(super) fn new(terms: &mut Terms) -> Sorts {
        let variable = terms.declare_datatype();
        terms.define_datatype(variable, vec![vec![Sort::Int; 3]]);
        let (of_type, tables, symbols, names, layouts) = Default::default();
        Sorts { variable, of_type, datatypes: 0, tables, symbols, names, layouts }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Identity {
    pub(crate) kind: Term,
    pub(crate) birth: Term,
    pub(crate) key: Term,
}

impl Machine<'_> {
    pub(crate) fn sort(&mut self, ty: Ty) -> Sort {
        let ty = self.types.representation(ty);
        if let Some(&sort) = self.sorts.of_type.get(&ty) {
            return sort;
        }
        let sort = match self.types.shape(ty) {
            Shape::Bool => Sort::Bool,
            Shape::Whole(_) => Sort::Int,
            Shape::Variable(_) => Sort::Data(self.sorts.variable),
            Shape::Data(layout) if self.is_datatype(ty) => {
                let id = self.terms().declare_datatype();
                self.sorts.of_type.insert(ty, Sort::Data(id));
                self.sorts.datatypes += 1;
                let constructors = layout.constructors.iter();
                let sorts = constructors
                    .map(|fields| fields.iter().map(|&it| self.sort(it)).collect())
                    .collect();
                self.terms().define_datatype(id, sorts);
                self.sorts.layouts.insert(id, layout);
                Sort::Data(id)
            }
            _ if self.is_proving() => self.terms().new_opaque_sort(),
            // A search tells such values apart by number.
            _ => Sort::Int,
        };
        self.sorts.of_type.insert(ty, sort);
        sort
    }

    fn is_datatype(&mut self, ty: Ty) -> bool {
        !self.is_table(ty)
            && self.sorts.datatypes < MOST_DATATYPES
            && self.has_finite_value(ty, &mut Vec::new())
    }

    /// Whether it is a map that is known by its keys' answers, not by its entries.
    pub(super) fn is_table(&mut self, ty: Ty) -> bool {
        self.is_proving() && self.is_map(ty)
    }

    pub(super) fn is_map(&mut self, ty: Ty) -> bool {
        let ty = self.types.representation(ty);
        self.types.library_name(ty) == Some("Map")
    }

    pub(super) fn has_finite_value(&mut self, ty: Ty, open: &mut Vec<Ty>) -> bool {
        let ty = self.types.representation(ty);
        let Shape::Data(layout) = self.types.shape(ty) else { return true };
        if open.contains(&ty) || open.len() > 16 {
            return false;
        }
        if layout.constructors.iter().any(Vec::is_empty) {
            return true;
        }
        open.push(ty);
        let found = layout
            .constructors
            .iter()
            .any(|fields| fields.iter().all(|&it| self.has_finite_value(it, open)));
        open.pop();
        found
    }

    pub(super) fn table_sort(&mut self, ty: Ty) -> TableSort {
        let ty = self.types.representation(ty);
        if let Some(&sort) = self.sorts.tables.get(&ty) {
            return sort;
        }
        let key = self.types.arguments(ty).first().copied().unwrap_or(Ty::UNKNOWN);
        let entry = self.types.data(self.known.maybe, &[self.types.last_argument(ty)]);
        let (key, entry) = (self.sort(key), self.sort(entry));
        let sort = self.theory.new_table_sort(key, entry);
        self.sorts
            .names
            .extend([(sort.lookup, "Map.lookup".into()), (sort.size, "Map.size".into())]);
        self.sorts.tables.insert(ty, sort);
        sort
    }

    /// The uninterpreted function of this name, at these sorts.
    pub(crate) fn named(&mut self, name: &str, arguments: &[Term], result: Sort) -> Term {
        let symbol = self.symbol(name, arguments, result, |machine| machine.uninterpreted(result));
        self.terms().apply(symbol, arguments)
    }

    fn symbol(
        &mut self,
        name: &str,
        arguments: &[Term],
        result: Sort,
        new: impl FnOnce(&mut Self) -> Symbol,
    ) -> Symbol {
        let sorts = arguments.iter().map(|&it| self.theory.terms.sort(it)).collect();
        let key = (SmolStr::new(name), sorts, result);
        self.sorts.symbols.get(&key).copied().unwrap_or_else(|| {
            let symbol = new(self);
            self.sorts.names.insert(symbol, key.0.clone());
            self.sorts.symbols.insert(key, symbol);
            symbol
        })
    }

    /// The term at another sort, where the types of two places disagree or are unknown.
    pub(super) fn cast(&mut self, term: Term, sort: Sort) -> Term {
        if self.theory.terms.sort(term) == sort {
            term
        } else {
            self.named("coerce", &[term], sort)
        }
    }

    /// A number that only this record has.
    pub(crate) fn key_of(&mut self, record: Term) -> Term {
        let sort = self.theory.terms.sort(record);
        let symbol = self.symbol("identity", &[record], Sort::Int, |machine| {
            let inverse = machine.terms().new_symbol(sort);
            machine.theory.new_symbol(Sort::Int, Role::Injection(inverse))
        });
        self.terms().apply(symbol, &[record])
    }

    pub(crate) fn variable(&mut self, Identity { kind, birth, key }: Identity) -> Term {
        self.theory.terms.construct(self.sorts.variable, 0, &[kind, birth, key])
    }

    pub(crate) fn identity(&mut self, variable: Term) -> Identity {
        let variable = self.cast(variable, self.variable_sort());
        let [kind, birth, key] = [0, 1, 2].map(|field| self.terms().select(0, field, variable));
        Identity { kind, birth, key }
    }

    pub(crate) fn data_type_of(&self, datatype: DatatypeId) -> Option<haskell::ir::TypeId> {
        self.sorts.layouts.get(&datatype).map(|layout| layout.id)
    }

    pub(crate) fn symbol_name(&self, term: Term) -> Option<&str> {
        self.unseen_name(term)
            .or_else(|| self.sorts.names.get(&self.theory.terms.symbol(term)?).map(SmolStr::as_str))
    }

    pub(crate) fn variable_sort(&self) -> Sort {
        Sort::Data(self.sorts.variable)
    }
}
