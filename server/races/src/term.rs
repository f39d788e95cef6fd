//! Symbolic values. Equal canonical terms have equal ids.

use std::ops::Index;
use std::rc::Rc;

use haskell::ir::{Constructor, ConstructorId, DefId, ExprId, Literal, Name, TypeId};
use la_arena::{Arena, Idx};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::{FrameId, ScopeId};
use crate::trace::{AccessId, CellId, Time};

pub(crate) type TermId = Idx<Term>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Suspended(Code),
    Lambda(Code),
    /// An application that is not yet reduced.
    Call(TermId, Rc<[TermId]>),
    /// An application that reduces no further: data, an action, or a call of unseen code.
    Apply(TermId, Rc<[TermId]>),
    /// A function of the libraries. A canonical term has no place.
    Named(Name, Option<Place>),
    /// A function of the project that is not looked through, or a top-level variable.
    Global(DefId),
    /// A function that does reach a primitive, but lies too deep or is too large.
    TooDeep(DefId, Place),
    /// A recursive call of what was entered at this time.
    Again(Time),
    Constructor(ConstructorId),
    Selector(Slot),
    Number(i64),
    Literal(Literal),
    Field(TermId, Name),
    Update(TermId, Rc<[(Name, TermId)]>),
    /// With no alternative, a crash.
    Choice(Rc<[Alternative]>),
    /// An `INVARIANT` in a `do` block, over these variables.
    Invariant(Rc<[TermId]>),
    /// An argument, or what unseen code returned.
    Unknown(u32),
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub(crate) owner: Option<TypeId>,
    pub(crate) label: Name,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Alternative {
    pub(crate) conditions: Vec<Condition>,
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

impl Term {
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

impl Slot {
    pub(crate) fn label(constructor: &Constructor, position: usize) -> Name {
        let label = constructor.fields.get(position).and_then(|it| it.label.clone());
        label.unwrap_or_else(|| Slot::unlabelled(&constructor.name, position))
    }

    pub(crate) fn unlabelled(constructor: &str, position: usize) -> Name {
        format!("{constructor}#{}", position + 1).into()
    }
}

impl Alternative {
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

#[derive(Default)]
pub(crate) struct Terms {
    arena: Arena<Term>,
    ids: FxHashMap<Term, TermId>,
}

impl Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.arena[id]
    }
}

impl Terms {
    pub(crate) fn add(&mut self, term: Term) -> TermId {
        *self.ids.entry(term).or_insert_with_key(|term| self.arena.alloc(term.clone()))
    }

    /// Adds a term that is built only once, which saves looking for an equal one.
    pub(crate) fn add_unique(&mut self, term: Term) -> TermId {
        self.arena.alloc(term)
    }

    /// The number of the next unknown.
    pub(crate) fn count(&self) -> u32 {
        self.arena.len() as u32
    }

    pub(crate) fn unknown(&mut self) -> TermId {
        self.arena.alloc(Term::Unknown(self.count()))
    }

    pub(crate) fn call(&mut self, function: TermId, arguments: &[TermId]) -> TermId {
        self.add(Term::Call(function, arguments.into()))
    }

    pub(crate) fn named(&mut self, name: &str) -> TermId {
        self.add(Term::Named(name.into(), None))
    }

    pub(crate) fn choice(&mut self, alternatives: Vec<Alternative>) -> TermId {
        match &alternatives[..] {
            [first, rest @ ..] if rest.iter().all(|it| it.value == first.value) => first.value,
            _ => self.add(Term::Choice(alternatives.into())),
        }
    }

    /// The head and arguments of a reduced term.
    pub(crate) fn spine(&self, term: TermId) -> (&Term, &[TermId]) {
        match &self[term] {
            Term::Apply(head, arguments) => (&self[*head], arguments),
            other => (other, &[]),
        }
    }

    pub(crate) fn as_named(&self, term: TermId) -> Option<(&str, &[TermId])> {
        match self.spine(term) {
            (Term::Named(name, _), arguments) => Some((name, arguments)),
            _ => None,
        }
    }

    pub(crate) fn as_data(&self, term: TermId) -> Option<(ConstructorId, &[TermId])> {
        match self.spine(term) {
            (Term::Constructor(constructor), fields) => Some((*constructor, fields)),
            _ => None,
        }
    }

    /// A canonical term and everything within it, once each.
    pub(crate) fn parts(&self, term: TermId) -> Vec<TermId> {
        let (mut parts, mut pending, mut seen) = (Vec::new(), vec![term], FxHashSet::default());
        while let Some(next) = pending.pop() {
            if !seen.insert(next) {
                continue;
            }
            parts.push(next);
            self[next].push_children(&mut pending);
        }
        parts
    }

    pub(crate) fn contains(&self, term: TermId, part: TermId) -> bool {
        self.parts(term).contains(&part)
    }

    /// The reads on which a canonical term depends.
    pub(crate) fn reads(&self, term: TermId) -> Vec<AccessId> {
        let read = |part| if let Term::Content(read) = self[part] { Some(read) } else { None };
        self.parts(term).into_iter().filter_map(read).collect()
    }
}
