//! Top-level entities. Their ids survive edits, and must never be sorted: threads number them.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use base::SourceFile;
use smol_str::SmolStr;

use super::{ExprId, Type, TypeVariable};

pub type Name = SmolStr;

/// Something with a body or a value: a function, a selector, a method or an annotation.
#[salsa::interned(unsafe(no_lifetime), revisions = usize::MAX, debug)]
pub struct DefId {
    #[returns(copy)]
    pub file: SourceFile,
    /// For an annotation, the name of what it is about, or its keyword.
    #[returns(ref)]
    pub name: Name,
    #[returns(copy)]
    pub namespace: Namespace,
    /// Tells apart the definitions of one file that share a name and a namespace.
    #[returns(copy)]
    pub ordinal: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    DefaultMethod,
    InstanceMethod,
    Annotation,
}

/// A data type, newtype, synonym, family or class.
#[salsa::interned(unsafe(no_lifetime), revisions = usize::MAX, debug)]
pub struct TypeId {
    #[returns(copy)]
    pub file: SourceFile,
    #[returns(ref)]
    pub name: Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstructorId {
    pub data: TypeId,
    pub index: u32,
}

/// A name whose source is not there. Two with equal fields are the same entity.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct External {
    pub name: Name,
    /// The imports that may supply it, sorted.
    pub modules: Arc<[Name]>,
}

/// The modules are many, and seldom tell two apart.
impl Hash for External {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Definition {
    /// Has a body: a function, a constant, or a method of an instance.
    Function,
    /// A record selector.
    Selector {
        data: TypeId,
        label: Name,
    },
    Method {
        class: TypeId,
    },
    /// Declared in the library by `foreign import prim`, and known by its name.
    Primitive,
    /// Declared with a type and no body, as a foreign import is.
    Foreign,
    /// Used as a `TVar` and declared nowhere, as in the paper's listings.
    ImplicitVariable,
    /// A declaration that did not parse may define it, or some of its clauses.
    NotParsed,
    /// Its body holds an [`Annotation`](super::Annotation).
    Annotation,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataType {
    pub form: DataForm,
    pub parameters: Vec<TypeVariable>,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataForm {
    Data,
    Newtype,
    /// A constructor refines the type or hides one, so the parameters do not give its fields' types.
    Generalised,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub label: Option<Name>,
    pub ty: Type,
    /// By a bang, or by `StrictData`.
    pub strict: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    /// As they occur in the signatures of the methods.
    pub parameters: Vec<TypeVariable>,
    pub defaults: Vec<(Name, DefId)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// One type for each parameter of the class.
    pub head: Vec<Type>,
    pub methods: Methods,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Methods {
    /// Those left out take the class's default.
    Written(Vec<(Name, DefId)>),
    /// `deriving stock`, also of a newtype for `Show`, `Read` and their like.
    Stock,
    /// Those of this other type, over the head's variables: `deriving newtype` and `via`.
    Via(Type),
    /// Part of the instance did not parse.
    NotParsed,
}

/// A place in the code, without its offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// The name in the first clause of a function; the whole of an annotation.
    Definition(DefId),
    Expr(DefId, ExprId),
}

impl Site {
    pub fn owner(self) -> DefId {
        match self {
            Site::Definition(def) | Site::Expr(def, _) => def,
        }
    }
}
