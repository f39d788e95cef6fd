//! What the annotations of a whole project ask for, before anything is evaluated.

mod index;
mod library;
mod plan;
mod ranks;
mod recursion;

pub(crate) use index::{Annotations, annotations, is_variable_type, library_contracts};
pub(crate) use library::{Known, known};
pub(crate) use plan::{duties, imports_transitively, is_sealed, roots_that_reach};
pub(crate) use ranks::order;
pub(crate) use recursion::{
    bindings_of, free_locals, recursive_group, structural_parameters, sub_expressions,
};
