//! The sorts of terms.

use serde::{Deserialize, Serialize};

use crate::Terms;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Sort {
    Bool,
    Int,
    /// Values that have nothing but equality.
    Opaque(u32),
    Data(DatatypeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct DatatypeId(pub(crate) u32);

/// The sorts of the fields of each constructor.
pub(crate) type Datatype = Vec<Vec<Sort>>;

impl Terms {
    pub fn new_opaque_sort(&mut self) -> Sort {
        self.opaque_sorts += 1;
        Sort::Opaque(self.opaque_sorts)
    }

    /// Declares a datatype, so that its own fields can refer to it.
    pub fn declare_datatype(&mut self) -> DatatypeId {
        self.datatypes.push(Vec::new());
        DatatypeId(self.datatypes.len() as u32 - 1)
    }

    /// The datatype must have a finite value.
    pub fn define_datatype(&mut self, id: DatatypeId, constructors: Vec<Vec<Sort>>) {
        self.datatypes[id.0 as usize] = constructors;
    }

    pub fn constructors(&self, id: DatatypeId) -> &[Vec<Sort>] {
        &self.datatypes[id.0 as usize]
    }
}
