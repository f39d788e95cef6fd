//! Types, with synonyms expanded and constraints dropped.

use std::sync::Arc;

use la_arena::ArenaMap;

use super::{BindingId, ExprId, External, Name, PatternId, TypeId};

/// Unique within one definition with its signature, or one data type, class or instance head.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeVariable {
    pub index: u32,
    pub name: Name,
}

/// A head applied to arguments, perhaps fewer than it takes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    pub head: TypeHead,
    pub arguments: Arc<[Type]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeHead {
    Function,
    /// Lists, tuples and the primitive types too: the library declares them.
    Data(TypeId),
    Variable(TypeVariable),
    External(External),
    /// Inference could not tell. It may stand for any type, and another one at each place.
    Unknown,
}

/// The types within one body.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inference {
    /// A name has the type at which it is used. Matching its own type against that instantiates it.
    pub exprs: ArenaMap<ExprId, Type>,
    pub patterns: ArenaMap<PatternId, Type>,
    pub bindings: ArenaMap<BindingId, Type>,
    /// The variables in which a local binding is polymorphic.
    pub generalised: ArenaMap<BindingId, Vec<TypeVariable>>,
}
