//! Invariants, contracts and lemmas. Named contracts are already expanded.

use la_arena::Idx;

use super::{BindingId, ConstructorId, DefId, ExprId, External, Name, PatternId};

pub type ContractId = Idx<Contract>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Annotation {
    /// Over top-level variables.
    Invariant(Observation),
    /// `fields` binds each field that the predicate mentions, by its position, to its content.
    RecordInvariant {
        constructor: ConstructorId,
        fields: Vec<(u32, BindingId)>,
        claim: Claim,
    },
    /// `subject` is a `Global`, at the type of its own signature.
    Contract {
        subject: ExprId,
        contract: ContractId,
    },
    /// `subject` is a `Global` or an `External`.
    Assume {
        subject: ExprId,
        contract: ContractId,
    },
    Lemma {
        variables: Vec<BindingId>,
        claim: Claim,
    },
    /// `CONTRACT Name = …`, which is checked only for its names and types.
    Named(ContractId),
    /// It does not parse, or names nothing. Its fault is among the file's diagnostics.
    Malformed,
}

/// A predicate over what some variables hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    /// Each local, and each top-level value that is no function, that the predicate mentions.
    pub cells: Vec<Cell>,
    pub claim: Claim,
}

/// Binds `content` to what `variable` holds if that is a `TVar`, `TMVar`, `TQueue` or `TBQueue`,
/// and otherwise to `variable` itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    pub variable: ExprId,
    pub content: BindingId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub predicate: ExprId,
    /// As the user wrote it, on one line.
    pub text: Name,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Contract {
    Any,
    Ok,
    /// `{pattern | claim}`.
    Refined {
        pattern: PatternId,
        claim: Claim,
    },
    /// `x:c`.
    Named {
        binding: BindingId,
        inner: ContractId,
    },
    Function {
        argument: ContractId,
        result: ContractId,
    },
    /// Tuples too.
    Constructor {
        constructor: ConstructorId,
        fields: Vec<ContractId>,
    },
    List(ContractId),
    /// `TVar[t,t']`.
    Variable {
        before: BindingId,
        after: BindingId,
    },
    /// The long and the short form alike.
    Action {
        before: State,
        after: State,
        result: ContractId,
    },
}

/// A contract on the contents of top-level variables: on `()` for none, the content itself for
/// one, and a tuple for more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub variables: Vec<ExprId>,
    pub contract: ContractId,
}

/// What a body refers to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Reference {
    Global(DefId),
    /// In an expression or in a pattern.
    Constructor(ConstructorId),
    /// A label that only types resolve: [`Expr::Field`](super::Expr::Field), or an update.
    Label(Name),
    External(External),
    /// The body holds an `INVARIANT`.
    Invariant,
}
