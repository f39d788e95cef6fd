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
    /// Each [`Expr::Invariant`](super::Expr::Invariant) that is a bad annotation. It guards nothing.
    pub ill_formed: Vec<ExprId>,
}

/// No type of a program can have this name.
const TOO_LARGE: &str = "…";

impl TypeHead {
    pub fn is_too_large(&self) -> bool {
        matches!(self, TypeHead::External(it) if it.name == TOO_LARGE)
    }
}

impl Type {
    /// The limit on a type's parts, with its synonyms written out.
    pub const MOST_PARTS: usize = 1000;

    pub fn new(head: TypeHead, arguments: impl IntoIterator<Item = Type>) -> Type {
        let mut arguments = arguments.into_iter().peekable();
        // The default is shared, so that a type with no arguments allocates nothing.
        let arguments =
            if arguments.peek().is_none() { Arc::default() } else { arguments.collect() };
        Type { head, arguments }
    }

    pub fn unknown() -> Type {
        Type::new(TypeHead::Unknown, [])
    }

    /// Stands for a type past the limit. Like one without source, it may turn out to be any other.
    pub(crate) fn too_large() -> Type {
        Type::new(TypeHead::External(External { name: TOO_LARGE.into(), modules: [].into() }), [])
    }

    pub fn variable(variable: TypeVariable) -> Type {
        Type::new(TypeHead::Variable(variable), [])
    }

    pub fn function(parameter: Type, result: Type) -> Type {
        Type::new(TypeHead::Function, [parameter, result])
    }

    pub fn applied_to(&self, more: impl IntoIterator<Item = Type>) -> Type {
        match self.head {
            TypeHead::Unknown => Type::unknown(),
            _ if self.head.is_too_large() => self.clone(),
            _ => Type::new(self.head.clone(), self.arguments.iter().cloned().chain(more)),
        }
    }

    /// Replaces each variable that `replacement` has a type for.
    pub fn substituted(&self, replacement: &impl Fn(&TypeVariable) -> Option<Type>) -> Type {
        let arguments = self.arguments.iter().map(|argument| argument.substituted(replacement));
        match &self.head {
            TypeHead::Variable(variable) if let Some(ty) = replacement(variable) => {
                ty.applied_to(arguments)
            }
            head => Type::new(head.clone(), arguments),
        }
    }

    /// Whether its own head, or one within it, passes the test.
    pub fn has_head(&self, test: &impl Fn(&TypeHead) -> bool) -> bool {
        test(&self.head) || self.arguments.iter().any(|argument| argument.has_head(test))
    }
}
