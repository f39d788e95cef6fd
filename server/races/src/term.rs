//! Symbolic values. Equal canonical terms have equal ids.

mod table;

use haskell::ir::{Constructor, ConstructorId, DefId, ExprId, Literal, Name, TypeId};

pub(crate) use self::table::{TermId, Terms};
use crate::machine::{FrameId, ScopeId};
use crate::trace::{AccessId, CellId, Time};

/// It borrows from the bodies and from the run's arena, so that it costs nothing to copy or to free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term<'run> {
    Suspended(Code),
    Lambda(Code),
    /// An application that is not yet reduced.
    Call(TermId, &'run [TermId]),
    /// An application that reduces no further: data, an action, or a call of unseen code.
    Apply(TermId, &'run [TermId]),
    /// A function of the libraries. A canonical term has no place.
    Named(&'run str, Option<Place>),
    /// A function of the project that is not looked through, or a top-level variable.
    Global(DefId),
    /// A function that does reach a primitive, but lies too deep or is too large.
    TooDeep(DefId, Place),
    /// A recursive call of what was entered at this time.
    Again(Time),
    Constructor(ConstructorId),
    Selector(Slot<'run>),
    Number(i64),
    Literal(&'run Literal),
    Field(TermId, &'run str),
    Update(TermId, &'run [(&'run str, TermId)]),
    /// With no alternative, a crash.
    Choice(&'run [Alternative<'run>]),
    /// An `INVARIANT` in a `do` block, over these variables.
    Invariant(&'run [TermId]),
    /// An argument, or what unseen code returned.
    Unknown,
    /// A variable whose creation was seen.
    Cell(CellId),
    /// What a read saw.
    Content(AccessId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Code {
    pub(crate) frame: FrameId,
    pub(crate) scope: Option<ScopeId>,
    pub(crate) expr: ExprId,
}

/// Where the user's code mentions a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) frame: FrameId,
    pub(crate) expr: ExprId,
    pub(crate) mention: Mention,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mention {
    Direct,
    /// The user names a wrapper of the library, such as `withMVar`.
    Wrapped,
}

/// A field. One with no label is named by its constructor and position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot<'run> {
    pub(crate) owner: Option<TypeId>,
    pub(crate) label: &'run str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Alternative<'run> {
    pub(crate) conditions: &'run [Condition],
    pub(crate) value: TermId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub(crate) subject: TermId,
    pub(crate) test: Test,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    Is(ConstructorId),
    IsNot(ConstructorId),
    /// The subject has a say, and no more is known.
    Consulted,
}

impl Term<'_> {
    /// Adds the terms that lie directly within a canonical one.
    pub(crate) fn push_children(&self, children: &mut Vec<TermId>) {
        match self {
            Term::Apply(head, arguments) => children.extend(arguments.iter().chain([head])),
            Term::Field(record, _) => children.push(*record),
            Term::Update(record, fields) => {
                children.extend(fields.iter().map(|it| it.1).chain([*record]));
            }
            Term::Choice(alternatives) => {
                children.extend(alternatives.iter().flat_map(Alternative::terms));
            }
            _ => {}
        }
    }
}

impl<'run> Slot<'run> {
    /// A field of whatever type has it.
    pub(crate) fn any(label: &'run str) -> Self {
        Slot { owner: None, label }
    }

    pub(crate) fn label(constructor: &Constructor, position: usize) -> Name {
        let label = constructor.fields.get(position).and_then(|it| it.label.clone());
        label.unwrap_or_else(|| Slot::unlabelled(&constructor.name, position))
    }

    pub(crate) fn unlabelled(constructor: &str, position: usize) -> Name {
        smol_str::format_smolstr!("{constructor}#{}", position + 1)
    }

    pub(crate) fn is_labelled(self) -> bool {
        !self.label.contains('#')
    }
}

impl Alternative<'_> {
    pub(crate) fn terms(&self) -> impl Iterator<Item = TermId> {
        self.conditions.iter().map(|it| it.subject).chain([self.value])
    }
}

impl Condition {
    pub(crate) fn negated(self) -> Condition {
        let test = match self.test {
            Test::Is(constructor) => Test::IsNot(constructor),
            Test::IsNot(constructor) => Test::Is(constructor),
            Test::Consulted => Test::Consulted,
        };
        Condition { test, ..self }
    }

    pub(crate) fn contradicts(self, other: Condition) -> bool {
        self.subject == other.subject
            && match (self.test, other.test) {
                (Test::Is(a), Test::Is(b)) => a != b,
                (Test::Is(a), Test::IsNot(b)) | (Test::IsNot(a), Test::Is(b)) => a == b,
                _ => false,
            }
    }
}
