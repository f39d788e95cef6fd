//! The names that an invariant can speak of, and what sort of value each stands for.

use haskell::Program;
use haskell::ir::{Type, TypeHead};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Operand {
    pub(super) name: String,
    pub(super) shape: Shape,
    /// The type of the value, or of the content.
    pub(super) ty: String,
    pub(super) nature: Nature,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Nature {
    Variable,
    Pure,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Number(Number),
    Flag,
    Optional,
    List(Option<Number>),
    Sequence(Option<Number>),
    Set { key: String },
    Map { key: String },
    Other,
}

/// The types whose arithmetic does not wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Number {
    Int,
    Integer,
    Natural,
}

impl Operand {
    pub(super) fn new(program: Program<'_>, name: &str, ty: &Type) -> Operand {
        let (nature, shape, ty) = match (library_name(program, ty), &*ty.arguments) {
            (Some("TVar"), [content]) => (Nature::Variable, shape(program, content), content),
            (Some("TMVar"), _) => (Nature::Variable, Shape::Optional, ty),
            (Some("TQueue" | "TBQueue"), [element]) => {
                (Nature::Variable, Shape::List(number(program, element)), ty)
            }
            _ => (Nature::Pure, shape(program, ty), ty),
        };
        Operand { name: name.to_owned(), shape, ty: program.show_type(ty), nature }
    }

    /// Whether it is a variable that a template can say something of.
    pub(super) fn is_promising(&self) -> bool {
        self.nature == Nature::Variable && self.shape != Shape::Other
    }
}

fn shape(program: Program<'_>, ty: &Type) -> Shape {
    match (library_name(program, ty), &*ty.arguments) {
        (Some("Bool"), _) => Shape::Flag,
        (Some("Maybe"), _) => Shape::Optional,
        (Some("List"), [element]) => Shape::List(number(program, element)),
        (Some("Seq"), [element]) => Shape::Sequence(number(program, element)),
        (Some("Set"), [key]) => Shape::Set { key: program.show_type(key) },
        (Some("Map"), [key, _]) => Shape::Map { key: program.show_type(key) },
        _ => number(program, ty).map_or(Shape::Other, Shape::Number),
    }
}

fn number(program: Program<'_>, ty: &Type) -> Option<Number> {
    match library_name(program, ty)? {
        "Int" => Some(Number::Int),
        "Integer" => Some(Number::Integer),
        "Natural" => Some(Number::Natural),
        _ => None,
    }
}

fn library_name<'db>(program: Program<'db>, ty: &Type) -> Option<&'db str> {
    let TypeHead::Data(id) = ty.head else { return None };
    program.is_library(id.file(program.db)).then(|| id.name(program.db).as_str())
}
