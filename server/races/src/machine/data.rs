//! What a run knows of data types. It asks the database once for each.

use std::cell::RefCell;

use haskell::ir::{Constructor, ConstructorId, DataForm, DataType, TypeId};
use rustc_hash::FxHashMap;

use super::Machine;
use crate::term::{Slot, Term, TermId};

#[derive(Default)]
pub(super) struct DataTypes<'run> {
    declarations: RefCell<FxHashMap<TypeId, Option<&'run DataType>>>,
    labels: RefCell<FxHashMap<ConstructorId, &'run [&'run str]>>,
    builtins: FxHashMap<&'static str, Option<TypeId>>,
}

impl<'run> Machine<'run> {
    pub(super) fn data_type(&self, id: TypeId) -> Option<&'run DataType> {
        let mut declarations = self.data_types.declarations.borrow_mut();
        *declarations.entry(id).or_insert_with(|| self.program.data_type(id))
    }

    pub(super) fn is_newtype(&self, data: Option<TypeId>) -> bool {
        data.and_then(|it| self.data_type(it)).is_some_and(|it| it.form == DataForm::Newtype)
    }

    pub(super) fn is_library_type(&self, id: TypeId) -> bool {
        self.program.is_library(id.file(self.program.db))
    }

    fn constructor(&self, id: ConstructorId) -> Option<&'run Constructor> {
        self.data_type(id.data)?.constructors.get(id.index as usize)
    }

    pub(crate) fn constructor_name(&self, id: ConstructorId) -> &'run str {
        self.constructor(id).map_or("", |it| &it.name)
    }

    pub(super) fn labels(&self, id: ConstructorId) -> &'run [&'run str] {
        self.data_types.labels.borrow_mut().entry(id).or_insert_with(|| {
            let Some(Constructor { name, fields }) = self.constructor(id) else { return &[] };
            self.slice(fields.iter().enumerate().map(|(position, field)| {
                field.label.as_deref().unwrap_or_else(|| self.unlabelled(name, position))
            }))
        })
    }

    pub(super) fn unlabelled(&self, constructor: &str, position: usize) -> &'run str {
        self.arena.alloc_str(&Slot::unlabelled(constructor, position))
    }

    pub(crate) fn slot(&self, id: ConstructorId, position: usize) -> Slot<'run> {
        let label = self.labels(id).get(position).copied();
        let label = label.unwrap_or_else(|| self.unlabelled(self.constructor_name(id), position));
        Slot { owner: Some(id.data), label }
    }

    /// A constructor of the library's base module.
    pub(super) fn builtin(&mut self, data: &'static str, index: u32, fields: &[TermId]) -> TermId {
        let declared = || self.program.library_type("Interlock.Base", data);
        let Some(data) = *self.data_types.builtins.entry(data).or_insert_with(declared) else {
            return self.terms.unknown();
        };
        let constructor = self.terms.add(Term::Constructor(ConstructorId { data, index }));
        if fields.is_empty() { constructor } else { self.terms.applied(constructor, fields) }
    }
}
