//! The grammar, by recursive descent. Where two rules start alike, a search along the tokens picks
//! one; only whole declarations are ever parsed twice.

mod annotations;
mod bindings;
mod declarations;
mod expressions;
mod modules;
mod names;
mod patterns;
mod statements;
mod type_declarations;
mod types;

pub(crate) use modules::module;
