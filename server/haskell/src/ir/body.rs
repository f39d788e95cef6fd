//! Expressions after name resolution and desugaring.
//!
//! `do`, `if`, sections, comprehensions, ranges and negation are gone: they are calls of the
//! library's functions, or matches. Patterns stay nested, so that no clause is ever copied.

use la_arena::{Arena, Idx};
use num_bigint::BigInt;

use super::{Annotation, ConstructorId, Contract, DefId, External, Name, Observation, Type};

pub type ExprId = Idx<Expr>;
pub type PatternId = Idx<Pattern>;
pub type BindingId = Idx<Binding>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Body {
    pub exprs: Arena<Expr>,
    pub patterns: Arena<Pattern>,
    pub bindings: Arena<Binding>,
    pub contracts: Arena<Contract>,
    pub root: Root,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Root {
    Expr(ExprId),
    Annotation(Annotation),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    /// `None` where desugaring made it. A parameter has the name that its first clause gives it.
    pub name: Option<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Local(BindingId),
    Global(DefId),
    Constructor(ConstructorId),
    External(External),
    Literal(Literal),
    Apply {
        function: ExprId,
        arguments: Vec<ExprId>,
    },
    Lambda {
        parameters: Vec<BindingId>,
        body: ExprId,
    },
    Let {
        group: Group,
        body: ExprId,
    },
    /// Crashes when no arm matches. It stands at the `case`, or at the first clause.
    Match {
        scrutinees: Vec<ExprId>,
        arms: Vec<Arm>,
    },
    /// The selector that the record's type decides: dot syntax, or a label that several types share.
    Field(Name),
    Update {
        record: ExprId,
        fields: Vec<(Name, ExprId)>,
    },
    /// `e :: t`, and a name with the types applied to it.
    Typed {
        expr: ExprId,
        hint: TypeHint,
    },
    /// An `INVARIANT` in a `do` block, as an action that returns `()`.
    Invariant(Observation),
    /// `BAD`, or a field that a construction leaves out.
    Crash {
        reason: Name,
    },
    /// `UNR`.
    Diverge,
    /// A splice, or whatever else has no meaning here. `parts` are the expressions within it.
    Unsupported {
        construct: Name,
        parts: Vec<ExprId>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeHint {
    Signature(Type),
    Applied(Vec<Type>),
}

/// Numbers and strings are overloaded: their inferred type says what they mean.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Integer(BigInt),
    Fraction { numerator: BigInt, denominator: BigInt },
    Char(u32),
    String(Box<[u32]>),
}

/// One binding, or several that refer to one another. A pattern binding is a binding for the
/// whole and one match for each variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub recursive: bool,
    pub bindings: Vec<LocalBinding>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocalBinding {
    pub binding: BindingId,
    pub signature: Option<Type>,
    pub value: ExprId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    /// One for each scrutinee.
    pub patterns: Vec<PatternId>,
    pub body: Guarded,
}

/// A right-hand side, which may fall through to the next one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Guarded {
    Expr(ExprId),
    Let {
        group: Group,
        then: Box<Guarded>,
    },
    /// A Boolean guard matches `True`, and a strict binding matches a bang pattern.
    Guard {
        pattern: PatternId,
        value: ExprId,
        then: Box<Guarded>,
    },
    FirstOf(Vec<Guarded>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Wildcard,
    /// `x`, and `x@p`.
    Bind {
        binding: BindingId,
        inner: Option<PatternId>,
    },
    /// With every field, in order of declaration.
    Constructor {
        constructor: ConstructorId,
        fields: Vec<PatternId>,
    },
    /// A literal is the view `(== literal) -> True`, and a pattern synonym the view of its matcher.
    View {
        function: ExprId,
        result: PatternId,
    },
    Strict(PatternId),
    Lazy(PatternId),
    Typed {
        pattern: PatternId,
        ty: Type,
    },
    /// A constructor whose source is not there. A field has its label where one is written.
    External {
        constructor: External,
        fields: Vec<(Option<Name>, PatternId)>,
    },
    Unsupported {
        construct: Name,
        parts: Vec<PatternId>,
    },
}
