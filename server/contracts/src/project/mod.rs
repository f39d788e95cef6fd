//! What the annotations of a whole project ask for, before anything is evaluated.

mod calls;
mod derivations;
mod effects;
mod index;
mod library;
mod outline;
mod plan;
mod ranks;
mod recursion;

pub(crate) use calls::all_callers;
pub(crate) use derivations::unchecked_derivations;
pub(crate) use effects::has_hidden_effects;
pub(crate) use index::{
    Annotations, RecordInvariants, UNDECLARED_ALWAYS, annotations, is_variable_type,
    library_contracts,
};
pub(crate) use library::{Known, known};
pub(crate) use outline::is_used_elsewhere;
pub(crate) use plan::{
    duties, imports_transitively, is_sealed, leaky_instances, modules_that_reach, rests_on_callers,
    roots, roots_that_reach,
};
pub(crate) use ranks::order;
pub(crate) use recursion::{
    bindings_of, free_locals, recursive_group, structural_parameters, sub_expressions,
};
